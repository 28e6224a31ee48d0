import { Flex, Grid, Text } from '@backstage/ui';
import {
  HelmHook,
  HelmReleaseDetail,
  JsonMap,
  printYaml,
} from '@periscope/plugin-periscope-common';
import { useCallback } from 'react';
import { ReleaseRef, RevisionQuery } from '../../api/clients/HelmClient';
import { CodeBlock } from '../../components/CodeBlock';
import { CopyButton } from '../../components/CopyButton';
import { EmptyNote } from '../../components/EmptyNote';
import { PolledScreen } from '../../components/PolledScreen';
import { useClients } from '../../hooks/useClients';
import { Polled, usePolling } from '../../hooks/usePolling';
import { View } from './useHelmLocation';

const CONTENT_VIEWS: View[] = ['values', 'manifest', 'notes', 'hooks'];

/** What a revision stores, loaded only while it is on screen. Its four views share one answer, and so one record. */
export function useContent(
  release: ReleaseRef,
  { revision, reveal, reason, entityRef }: RevisionQuery,
  view: View,
): Polled<HelmReleaseDetail | undefined> {
  const clients = useClients();
  const isShown = CONTENT_VIEWS.includes(view);
  const load = useCallback(
    async (signal: AbortSignal) =>
      isShown
        ? clients.helm.release(
            release,
            { revision, reveal, reason, entityRef },
            signal,
          )
        : undefined,
    [clients, release, revision, reveal, reason, entityRef, isShown],
  );
  return usePolling(load);
}

export function ContentView(props: {
  content: Polled<HelmReleaseDetail | undefined>;
  view: View;
}): JSX.Element {
  const { content, view } = props;
  return (
    <PolledScreen
      polled={content}
      subject={view}
      loadingLabel="Reading the revision…"
    >
      {detail => detail && <Content detail={detail} view={view} />}
    </PolledScreen>
  );
}

function Content({
  detail,
  view,
}: {
  detail: HelmReleaseDetail;
  view: View;
}): JSX.Element {
  const { values, mergedValues, manifest, notes, hooks } = detail;
  const yamlOf = (map: JsonMap): string =>
    Object.keys(map).length > 0 ? printYaml(map) : '';
  switch (view) {
    case 'values':
      return (
        <Grid.Root columns={{ initial: '1', md: '2' }} gap="4">
          <Section
            title="As supplied"
            text={yamlOf(values)}
            ifEmpty="No values were supplied."
          />
          <Section
            title="With the chart's defaults"
            text={yamlOf(mergedValues)}
            ifEmpty="The chart has no values."
          />
        </Grid.Root>
      );
    case 'manifest':
      return (
        <Section
          title="Manifest"
          text={manifest.trimEnd()}
          ifEmpty="This revision has no objects."
        />
      );
    case 'notes':
      return notes.trim() ? (
        <Section title="Notes" text={notes} />
      ) : (
        <EmptyNote title="No notes">
          The chart has no NOTES.txt, or it printed nothing.
        </EmptyNote>
      );
    default:
      return hooks.length > 0 ? (
        <>
          {hooks.map((hook, index) => (
            <Section
              key={index}
              title={`${hook.kind} ${hook.name}`}
              detail={describeHook(hook)}
              text={hook.manifest.replace(/^---\n/, '')}
            />
          ))}
        </>
      ) : (
        <EmptyNote title="No hooks">
          The chart runs nothing around an install, an upgrade or a test.
        </EmptyNote>
      );
  }
}

function describeHook({ events, weight, phase }: HelmHook): string {
  const run = phase
    ? `Last run: ${phase.toLowerCase()}`
    : 'Not run in this revision';
  return `On ${events.join(', ')} · Weight ${weight} · ${run}`;
}

function Section(props: {
  title: string;
  detail?: string;
  text: string;
  ifEmpty?: string;
}): JSX.Element {
  const { title, detail, text, ifEmpty } = props;
  return (
    <Flex direction="column" gap="2" style={{ minWidth: 0 }}>
      <Flex justify="between" align="center" gap="3" style={{ minHeight: 32 }}>
        <Flex direction="column" gap="0.5">
          <Text as="h4" weight="bold">
            {title}
          </Text>
          {detail && <Text color="secondary">{detail}</Text>}
        </Flex>
        {text && <CopyButton text={text} subject={title} />}
      </Flex>
      {text ? (
        <CodeBlock label={title} text={text} maxHeight="65vh" />
      ) : (
        <Text color="secondary">{ifEmpty}</Text>
      )}
    </Flex>
  );
}
