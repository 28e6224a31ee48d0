import { DescribeClusterCommand, EKSClient } from '@aws-sdk/client-eks';
import { fromTemporaryCredentials } from '@aws-sdk/credential-providers';
import { RootConfigService } from '@backstage/backend-plugin-api';
import {
  AwsCredentialProvider,
  DefaultAwsCredentialsManager,
} from '@backstage/integration-aws-node';
import type {
  ClusterCredential,
  CredentialProvider,
  CredentialSource,
} from '@periscope/plugin-periscope-node';
import { parseCaCertificate } from '../../../config/credentialFiles';
import { readEksArn } from '../../../config/eksArn';
import { parseServerUrl, serverAddress } from '../../../config/serverMatcher';
import { EksSource } from '../../../config/Settings';
import { withDeadline } from '../../../util/withDeadline';
import { eksToken } from './eksToken';
import { lifeUntil, Renewed } from './Renewed';

const AWS_DEADLINE_MS = 15_000;
/** EKS accepts a token for 15 minutes from its signing, whatever expiry it states. */
const TOKEN_LIFE_MS = 10 * 60_000;
const ADDRESS_LIFE_MS = 60 * 60_000;
const ADDRESS_RETRY_MS = 60_000;

type SdkProvider = AwsCredentialProvider['sdkCredentialProvider'];
type AwsCredentials = Awaited<ReturnType<SdkProvider>>;
type Address = NonNullable<ClusterCredential['endpoint']>;

export function eksCredentials(
  config: RootConfigService,
): CredentialSource<EksSource> {
  return {
    id: 'eks',
    createProvider: ({ server }, source) => eksProvider(source, server, config),
  };
}

/** `server` is what an entity or the official plugin says. EKS must agree, so one cluster's token is never sent to another. */
function eksProvider(
  source: EksSource,
  server: string | undefined,
  config: RootConfigService,
): CredentialProvider {
  let provider: SdkProvider | undefined;
  const credentials = new Renewed(async () => {
    provider ??= await credentialProvider(source, config);
    const value = await withDeadline(provider(), AWS_DEADLINE_MS);
    return { value, lifeMs: lifeUntil(value.expiration, ADDRESS_LIFE_MS) };
  });

  let known: Address | undefined;
  const address = new Renewed(async () => {
    try {
      known = await describeCluster(source, await credentials.get());
      return { value: known, lifeMs: ADDRESS_LIFE_MS };
    } catch (error) {
      // An outage of the EKS API must not make the cluster unreachable.
      if (known) {
        return { value: known, lifeMs: ADDRESS_RETRY_MS };
      }
      throw error;
    }
  });

  return {
    async getCredential() {
      const endpoint = await address.get();
      if (server && server !== endpoint.server) {
        throw new Error(
          `EKS has ${source.clusterName} at ${endpoint.server}, but it is registered at ${server}`,
        );
      }
      const signer = await credentials.get();
      return {
        endpoint,
        token: await eksToken(source, signer),
        expiresAt: signer.expiration,
        refreshAfterMs: TOKEN_LIFE_MS,
      };
    },
    invalidate: () => [credentials, address].forEach(part => part.forget()),
  };
}

/** Backstage's main account is the SDK's default chain unless app-config says otherwise: Pod Identity, IRSA and the rest. */
async function credentialProvider(
  { arn, region, assumeRole, externalId }: EksSource,
  config: RootConfigService,
): Promise<SdkProvider> {
  const accountId = readEksArn(arn)?.account;
  // For any other account, the manager would ask STS in us-east-1 whether it is the main one.
  const isConfigured =
    config.has('aws.accountDefaults.roleName') ||
    config
      .getOptionalConfigArray('aws.accounts')
      ?.some(account => account.getString('accountId') === accountId);
  const manager = DefaultAwsCredentialsManager.fromConfig(config);
  const { sdkCredentialProvider } = await manager.getCredentialProvider(
    isConfigured && !assumeRole ? { accountId } : undefined,
  );
  return assumeRole
    ? fromTemporaryCredentials({
        masterCredentials: sdkCredentialProvider,
        params: {
          RoleArn: assumeRole,
          RoleSessionName: 'periscope',
          ExternalId: externalId,
        },
        clientConfig: { region },
      })
    : sdkCredentialProvider;
}

async function describeCluster(
  { region, clusterName, arn }: EksSource,
  credentials: AwsCredentials,
): Promise<Address> {
  const client = new EKSClient({ region, credentials });
  try {
    const { cluster } = await client.send(
      new DescribeClusterCommand({ name: clusterName }),
      {
        abortSignal: AbortSignal.timeout(AWS_DEADLINE_MS),
      },
    );
    if (arn && cluster?.arn !== arn) {
      throw new Error(
        `these AWS credentials find ${cluster?.arn}, not ${arn}. Set assumeRole to a role in that account`,
      );
    }
    if (!cluster?.endpoint || !cluster.certificateAuthority?.data) {
      throw new Error(
        `EKS has no endpoint for ${clusterName}, whose status is ${cluster?.status}`,
      );
    }
    return {
      server: serverAddress(parseServerUrl(cluster.endpoint)),
      caData: parseCaCertificate(cluster.certificateAuthority.data),
    };
  } finally {
    client.destroy();
  }
}
