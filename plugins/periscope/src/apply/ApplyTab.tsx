import { Entity, stringifyEntityRef } from '@backstage/catalog-model';
import { useApi } from '@backstage/frontend-plugin-api';
import { useEntity, useEntityRefLink } from '@backstage/plugin-catalog-react';
import { Alert } from '@backstage/ui';
import {
  ANNOTATION_CLUSTER,
  ANNOTATION_NAMESPACE,
  ClusterSummary,
  dependedOnClusters,
} from '@periscope/plugin-periscope-common';
import { CSSProperties, useCallback, useMemo } from 'react';
import { periscopeApiRef } from '../api/PeriscopeApi';
import { usePolling } from '../api/usePolling';
import { ClusterFailure } from '../components/ClusterFailure';
import { PolledScreen } from '../components/PolledScreen';
import { SharedModeNotice } from '../components/SharedModeNotice';
import { RunCard } from './RunCard';
import { SourceCard } from './SourceCard';
import { useApplyRun } from './useApplyRun';
import { useDraft } from './useDraft';
import { usePreview } from './usePreview';

const POLL_INTERVAL_MS = 60_000;

const SIDE_BY_SIDE: CSSProperties = {
  display: 'grid',
  gridTemplateColumns: 'repeat(auto-fit, minmax(min(100%, 440px), 1fr))',
  gap: 'var(--bui-space-4)',
};

export function ApplyTab(): JSX.Element {
  const { entity } = useEntity();
  const api = useApi(periscopeApiRef);
  const load = useCallback(
    (signal: AbortSignal) => api.clusters(signal),
    [api],
  );
  const polled = usePolling(load, POLL_INTERVAL_MS);
  const only = entity.metadata.annotations?.[ANNOTATION_CLUSTER];

  return (
    <PolledScreen
      polled={polled}
      subject="clusters"
      loadingLabel="Finding your clusters…"
    >
      {({ items, problems }) => {
        const names = only
          ? [only]
          : dependedOnClusters(entity, { clusters: items, problems });
        const clusters = items.filter(
          ({ name }) => names?.includes(name) ?? true,
        );
        return clusters.some(({ hasAccess }) => hasAccess) ? (
          <ApplyForm
            key={stringifyEntityRef(entity)}
            entity={entity}
            clusters={clusters}
            onRetry={polled.refresh}
          />
        ) : (
          <Alert
            status="warning"
            icon
            title="There is no cluster to apply to"
            description={
              clusters[0]?.message ??
              `No cluster is registered${names ? ` as "${names.join('" or "')}"` : ''}. Ask your platform team to add it to the catalog.`
            }
          />
        );
      }}
    </PolledScreen>
  );
}

function ApplyForm({
  entity,
  clusters,
  onRetry,
}: {
  entity: Entity;
  clusters: ClusterSummary[];
  onRetry(): void;
}): JSX.Element {
  const serviceNamespace = entity.metadata.annotations?.[ANNOTATION_NAMESPACE];
  const [draft, changeDraft] = useDraft(stringifyEntityRef(entity), {
    text: '',
    // With several, none is preset: the first might be production.
    cluster: clusters.length === 1 ? clusters[0].name : undefined,
    namespace: serviceNamespace || 'default',
  });
  const preview = usePreview(draft);
  const runner = useApplyRun(draft);
  const workloadsHref = `${useEntityRefLink()(entity)}/workloads`;

  const { manifest, fileError } = preview;
  const report = runner.run?.report ?? preview.access;
  const errors = useMemo(() => {
    if (fileError?.position) {
      return [{ line: fileError.position.line, message: fileError.reason }];
    }
    return manifest.documents.flatMap(({ line, error }, index) => {
      const { state, message = '' } = report?.documents[index] ?? {};
      return error ?? (state === 'invalid' ? { line, message } : []);
    });
  }, [manifest, fileError, report]);

  const chosen = clusters.filter(({ name }) => name === draft.cluster);
  return (
    <>
      <SharedModeNotice clusters={chosen} />
      {chosen[0] && chosen[0].status !== 'ok' && (
        <ClusterFailure
          cluster={chosen[0]}
          namespace={serviceNamespace}
          onRetry={onRetry}
        />
      )}
      <div style={SIDE_BY_SIDE}>
        <SourceCard
          draft={draft}
          clusters={clusters}
          errors={errors}
          isLocked={runner.isRunning}
          onChange={changeDraft}
        />
        <RunCard
          draft={draft}
          preview={preview}
          runner={runner}
          serviceNamespace={serviceNamespace}
          workloadsHref={workloadsHref}
        />
      </div>
    </>
  );
}
