import { Entity } from '@backstage/catalog-model';
import { ANNOTATION_KUBERNETES_AWS_CLUSTER_ID } from '@backstage/plugin-kubernetes-common';
import { toError } from '@periscope/plugin-periscope-common';
import { ACCOUNT_PLACEHOLDER } from '../config/catalogCredentialSettings';
import { eksSource } from '../config/credentialKeys';
import { EksArn, parseEksName, readEksArn } from '../config/eksArn';
import { AwsAccountsSource, AwsSource, EksSource } from '../config/Settings';

/** Written by Backstage's EKS processor, whose package is too large to depend on for one name. */
export const ANNOTATION_AWS_ARN = 'amazonaws.com/arn';

export function arnOfEntity(entity: Entity): EksArn | undefined {
  return readEksArn(entity.metadata.annotations?.[ANNOTATION_AWS_ARN]);
}

export function listsArn(
  { accounts, regions }: AwsAccountsSource,
  arn: EksArn | undefined,
): boolean {
  return arn
    ? accounts.includes(arn.account) && regions.includes(arn.region)
    : false;
}

/** The role is always the entry's. For an entry with accounts, the caller has checked `listsArn`. */
export function eksSourceOfEntity(
  source: AwsSource | AwsAccountsSource,
  entity: Entity,
): EksSource {
  const arn = arnOfEntity(entity);
  if ('accounts' in source) {
    return eksSource({
      arn: arn?.arn,
      assumeRole: source.assumeRole?.replaceAll(
        ACCOUNT_PLACEHOLDER,
        arn?.account ?? '',
      ),
      externalId: source.externalId,
    });
  }
  const { name, annotations } = entity.metadata;
  const id = annotations?.[ANNOTATION_KUBERNETES_AWS_CLUSTER_ID] || name;
  // The processor writes Prod_EU as prod-eu in that annotation too. Only the ARN has the name that EKS knows.
  if (arn?.clusterName.toLowerCase().replaceAll('_', '-') === id) {
    return { ...source, clusterName: arn.clusterName };
  }
  try {
    return { ...source, clusterName: parseEksName(id) };
  } catch (error) {
    throw new Error(
      `Correct its annotation ${ANNOTATION_KUBERNETES_AWS_CLUSTER_ID}: ${toError(error).message}.`,
    );
  }
}
