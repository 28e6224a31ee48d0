import { toastApiRef, useApi } from '@backstage/frontend-plugin-api';
import {
  Button,
  Card,
  CardBody,
  CardFooter,
  CardHeader,
  Checkbox,
  Flex,
  Text,
} from '@backstage/ui';
import { isNamespaceName } from '@periscope/plugin-periscope-common';
import { useEffect, useState } from 'react';
import { EmptyNote } from '../../components/EmptyNote';
import { RequestAccessButton } from '../../components/RequestAccessButton';
import { useReason } from '../../components/useReason';
import { DocumentList } from './DocumentList';
import { DocumentRow } from './DocumentRow';
import { mayApply, summarize, toRows } from './rows';
import { RunNotice } from './RunNotice';
import { ApplyRunner } from './useApplyRun';
import { Draft } from './useDraft';
import { Preview } from './usePreview';

const NO_CONSENT = { forced: [] as number[], mayDelete: false };

/** The draft's documents, and the buttons that run it. */
export function RunCard(props: {
  draft: Draft;
  preview: Preview;
  runner: ApplyRunner;
  serviceNamespace?: string;
  workloadsHref?: string;
}): JSX.Element {
  const { draft, preview, runner, workloadsHref } = props;
  const { run, isRunning } = runner;
  const toasts = useApi(toastApiRef);
  // It holds for one draft and one apply: an edit can make an index mean another document.
  const [consent, setConsent] = useState(NO_CONSENT);
  useEffect(() => setConsent(NO_CONSENT), [draft]);

  const rows = toRows(preview, run, draft.namespace);
  const deletions = preview.manifest.documents.filter(d => d.isDeletion).length;
  const hint = whatIsMissing(draft);
  const { field, reason, isMissing } = useReason(draft.cluster, {
    isCompact: true,
  });

  const dryRun = (force: number[]): void => {
    setConsent({ ...consent, forced: force });
    void runner.start({ dryRun: true, force, allowDelete: true });
  };
  const apply = async (): Promise<void> => {
    const { report, interruption } = await runner.start({
      force: consent.forced,
      allowDelete: consent.mayDelete,
      ...(reason && { reason }),
    });
    setConsent(NO_CONSENT);
    // For a failure too, since the user may have left the tab. It has no link, because a toast's links reload the page.
    toasts.post({
      status: report?.ok ? 'success' : 'warning',
      title: report?.ok
        ? `Applied to ${draft.cluster}`
        : `The apply to ${draft.cluster} did not succeed`,
      description: report?.message ?? interruption,
      timeout: 8000,
    });
  };

  return (
    <Card
      role="region"
      aria-label="Preview"
      style={{ height: 'clamp(420px, 100vh - 320px, 820px)' }}
    >
      <CardHeader>
        <Flex direction="column" gap="3">
          <Text as="h3" variant="title-x-small" weight="bold">
            Preview
          </Text>
          <RunNotice
            run={run}
            preview={preview}
            workloadsHref={workloadsHref}
          />
        </Flex>
      </CardHeader>
      <CardBody>
        {rows.length === 0 && !preview.fileError && (
          <EmptyNote title="No documents yet">
            Each document appears here as you type, with whether you may apply
            it. A dry run then shows what would change.
          </EmptyNote>
        )}
        <DocumentList rows={rows}>
          {row => (
            <DocumentRow
              key={row.index}
              row={row}
              serviceNamespace={props.serviceNamespace}
              isLocked={isRunning}
              isForced={consent.forced.includes(row.index)}
              onForce={isForced =>
                dryRun([
                  ...consent.forced.filter(index => index !== row.index),
                  ...(isForced ? [row.index] : []),
                ])
              }
            />
          )}
        </DocumentList>
      </CardBody>
      <CardFooter>
        <Flex direction="column" gap="3">
          {draft.cluster && rows.some(({ state }) => state === 'denied') && (
            <RequestAccessButton cluster={draft.cluster} requiredTier="write" />
          )}
          {deletions > 0 && (
            <Checkbox
              isSelected={consent.mayDelete}
              isDisabled={isRunning}
              onChange={mayDelete => setConsent({ ...consent, mayDelete })}
            >
              Yes, delete{' '}
              {deletions === 1 ? 'the object' : `the ${deletions} objects`} with
              metadata.deletionTimestamp
            </Checkbox>
          )}
          {rows.length > 0 && field}
          <Flex
            align="center"
            justify="between"
            gap="3"
            style={{ flexWrap: 'wrap' }}
          >
            <Flex direction="column" gap="0.5" role="status">
              <Text>{summarize(rows, preview.manifest.skipped)}</Text>
              {rows.length > 0 && hint && <Text color="secondary">{hint}</Text>}
            </Flex>
            <Flex gap="2">
              {isRunning ? (
                <Button
                  key="cancel"
                  variant="secondary"
                  destructive
                  loading={run?.phase === 'stopping'}
                  onPress={runner.cancel}
                >
                  Cancel run
                </Button>
              ) : (
                <Button
                  variant="secondary"
                  isDisabled={rows.length === 0 || Boolean(hint)}
                  onPress={() => dryRun(consent.forced)}
                >
                  Dry run
                </Button>
              )}
              <Button
                variant="primary"
                isDisabled={
                  isRunning ||
                  isMissing ||
                  !mayApply(rows) ||
                  (deletions > 0 && !consent.mayDelete)
                }
                onPress={apply}
              >
                {draft.cluster ? `Apply to ${draft.cluster}` : 'Apply'}
              </Button>
            </Flex>
          </Flex>
        </Flex>
      </CardFooter>
    </Card>
  );
}

function whatIsMissing({ cluster, namespace }: Draft): string | undefined {
  if (!cluster) {
    return 'Choose a cluster to go on.';
  }
  return isNamespaceName(namespace)
    ? undefined
    : 'The default namespace needs lower-case letters, digits and dashes.';
}
