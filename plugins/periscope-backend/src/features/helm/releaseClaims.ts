import {
  isNamespaceName,
  LabelledRelease,
  ServiceScope,
} from '@periscope/plugin-periscope-common';
import { ListedObject, Reader, ServedResource } from '../../core/gateway';
import { statusOf } from '../../core/util/HttpError';

/** A workload's claim, in its metadata, that a Helm release made it. */
export interface ReleaseClaim extends Omit<
  LabelledRelease,
  'reason' | 'message'
> {
  /** Where Flux would keep its records. */
  fluxNamespace?: string;
  isFromArgo: boolean;
}

/** What a service's workloads say of their releases, and the namespaces that they are in. */
export async function readClaims(
  reader: Reader,
  kinds: ServedResource[],
  { labelSelector, namespaces: named }: ServiceScope,
): Promise<{ claims: ReleaseClaim[]; namespaces: string[] }> {
  const claims = new Map<string, ReleaseClaim>();
  const namespaces = new Set(named);
  const note = ({ metadata }: ListedObject): void => {
    namespaces.add(metadata.namespace);
    const claim = claimOf(metadata);
    const key = `${claim?.namespace}/${claim?.name}`;
    // A subchart's workloads name the subchart. The parent's name is the likelier to be the release's own.
    if (claim && (!claims.has(key) || claim.chart === claim.name)) {
      claims.set(key, claim);
    }
  };

  const denials: unknown[] = [];
  await Promise.all(
    kinds.flatMap(kind =>
      (named ?? [undefined]).map(namespace =>
        reader
          .list(
            { ...kind, namespace },
            { labelSelector, metadataOnly: true, fromCache: !namespace },
            note,
          )
          .catch(error => {
            if (statusOf(error) !== 403) {
              throw error;
            }
            denials.push(error);
          }),
      ),
    ),
  );
  // Without any workloads the service's namespaces are unknown, so "no releases" would be a guess.
  if (namespaces.size === 0 && denials.length > 0) {
    throw denials[0];
  }
  return { claims: [...claims.values()], namespaces: [...namespaces].sort() };
}

function claimOf({
  namespace,
  labels,
  annotations,
}: ListedObject['metadata']): ReleaseClaim | undefined {
  const chartLabel = labels['helm.sh/chart'] ?? labels.chart;
  const looksLikeHelm =
    labels['helm.sh/chart'] ||
    [labels['app.kubernetes.io/managed-by'], labels.heritage].includes('Helm');
  // Helm adds the annotations as it installs. The labels come from the chart, whoever renders it.
  const name =
    annotations['meta.helm.sh/release-name'] ??
    (looksLikeHelm &&
      (labels['app.kubernetes.io/instance'] ?? labels.release ?? chartLabel));
  if (!name) {
    return undefined;
  }
  const ifNamespace = (text: string = ''): string | undefined =>
    isNamespaceName(text) ? text : undefined;
  const [, chart = chartLabel, chartVersion] =
    chartLabel?.match(/^(.+?)-(v?\d+\.\d+\.\d+.*)$/) ?? [];
  return {
    name: name.slice(0, 253),
    namespace:
      ifNamespace(annotations['meta.helm.sh/release-namespace']) ?? namespace,
    chart,
    // A label cannot hold a plus sign.
    chartVersion: chartVersion?.replace('_', '+'),
    appVersion: labels['app.kubernetes.io/version'],
    fluxNamespace: ifNamespace(labels['helm.toolkit.fluxcd.io/namespace']),
    isFromArgo: Boolean(
      annotations['argocd.argoproj.io/tracking-id'] ??
      labels['argocd.argoproj.io/instance'],
    ),
  };
}
