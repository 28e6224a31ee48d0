import { Entity, stringifyEntityRef } from '@backstage/catalog-model';
import { useApi } from '@backstage/frontend-plugin-api';
import { useEntity, useEntityRefLink } from '@backstage/plugin-catalog-react';
import { Alert } from '@backstage/ui';
import {
  ANNOTATION_CLUSTER,
  ANNOTATION_NAMESPACE,
  ClusterSummary,
} from '@periscope/plugin-periscope-common';
import { CSSProperties, useCallback, useMemo } from 'react';
import { periscopeApiRef } from '../api/PeriscopeApi';
import { usePolling } from '../api/usePolling';
import { PolledScreen } from '../components/PolledScreen';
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
      {({ items }) => {
        const clusters = items.filter(({ name }) => name === (only || name));
        return clusters.some(({ tier }) => tier) ? (
          <ApplyForm
            key={stringifyEntityRef(entity)}
            entity={entity}
            clusters={clusters}
          />
        ) : (
          <Alert
            status="warning"
            icon
            title="There is no cluster to apply to"
            description={
              clusters[0]?.message ??
              `No cluster is registered${only ? ` as "${only}"` : ''}. Ask your platform team to add it to the catalog.`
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
}: {
  entity: Entity;
  clusters: ClusterSummary[];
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

  return (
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
  );
}
