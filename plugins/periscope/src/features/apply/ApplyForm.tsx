import { ClusterSummary } from '@periscope/plugin-periscope-common';
import { CSSProperties, useMemo } from 'react';
import { ClusterFailure } from '../../components/ClusterFailure';
import { SharedModeNotice } from '../../components/SharedModeNotice';
import { useOnGrantChange } from '../../hooks/useOnGrantChange';
import { RunCard } from './RunCard';
import { SourceCard } from './SourceCard';
import { useApplyRun } from './useApplyRun';
import { useDraft } from './useDraft';
import { usePreview } from './usePreview';

const SIDE_BY_SIDE: CSSProperties = {
  display: 'grid',
  gridTemplateColumns: 'repeat(auto-fit, minmax(min(100%, 440px), 1fr))',
  gap: 'var(--bui-space-4)',
};

export function ApplyForm({
  draftKey,
  clusters,
  serviceNamespace,
  workloadsHref,
  onRetry,
}: {
  /** Must not change while it is mounted. */
  draftKey: string;
  clusters: ClusterSummary[];
  serviceNamespace?: string;
  workloadsHref?: string;
  onRetry(): void;
}): JSX.Element {
  const [draft, changeDraft] = useDraft(draftKey, {
    text: '',
    // With several, none is preset: the first might be production.
    cluster: clusters.length === 1 ? clusters[0].name : undefined,
    namespace: serviceNamespace || 'default',
  });
  const preview = usePreview(draft);
  const runner = useApplyRun(draft);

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

  useOnGrantChange(() => {
    const { isDry, report: last } = runner.run ?? {};
    // A dry run belongs to its draft, and would go on saying that this may not be applied.
    if (isDry && last?.documents.some(({ state }) => state === 'denied')) {
      changeDraft({});
    }
  });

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
