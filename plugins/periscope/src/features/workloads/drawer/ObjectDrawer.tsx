import { useApi } from '@backstage/frontend-plugin-api';
import { Box, Flex, Tab, TabList, TabPanel, Tabs, Text } from '@backstage/ui';
import { hasLogs } from '@periscope/plugin-periscope-common';
import {
  lazy,
  Suspense,
  useCallback,
  useEffect,
  useRef,
  useState,
} from 'react';
import { periscopeApiRef } from '../../../api/PeriscopeApi';
import { usePolling } from '../../../api/usePolling';
import { CodeBlock } from '../../../components/CodeBlock';
import { PolledScreen } from '../../../components/PolledScreen';
import { SideDrawer } from '../../../components/SideDrawer';
import { TONE_BY_HEALTH, ToneIcon } from '../../../components/ToneIcon';
import { Focus } from '../../../routes';
import { AskButton } from '../../elevation/AskButton';
import { useOnGrantChange } from '../../elevation/useElevation';
import { useShellControls } from '../../shell/useShellControls';
import { statusInWords } from '../itemColumns';
import { ActionBar } from './ActionBar';
import { Events, Summary } from './ObjectViews';

/** A rollout changes a row many times a second. */
const SETTLE_MS = 400;

const VIEWS = ['summary', 'logs', 'events', 'yaml'];

const ObjectLogs = lazy(() =>
  import('../../logs/ObjectLogs').then(m => ({ default: m.ObjectLogs })),
);

/** One object: what it is, what has happened to it, and what can be done. `focus` must not change while it is mounted. */
export function ObjectDrawer(props: {
  focus: Focus;
  /** Changes whenever the object's row does, which loads the drawer again. */
  version?: string;
  view: string;
  onView(view: string): void;
  onClose(): void;
}): JSX.Element {
  const { version, onClose } = props;
  const view = VIEWS.includes(props.view) ? props.view : 'summary';
  const api = useApi(periscopeApiRef);
  const [focus] = useState(props.focus);
  const polled = usePolling(
    useCallback(
      (signal: AbortSignal) => api.getObject(focus, { signal }),
      [api, focus],
    ),
  );
  const { refresh } = polled;
  useOnGrantChange(refresh);
  const shell = useShellControls(focus, polled.value?.status);
  const loadedAt = useRef(version);
  useEffect(() => {
    const timer =
      version === loadedAt.current
        ? undefined
        : window.setTimeout(refresh, SETTLE_MS);
    loadedAt.current = version;
    return () => window.clearTimeout(timer);
  }, [version, refresh]);

  return (
    <SideDrawer
      title={`${focus.kind} ${focus.name}`}
      width={view === 'logs' ? 1080 : undefined}
      onClose={onClose}
    >
      <PolledScreen
        polled={polled}
        subject="details"
        loadingLabel="Reading the object…"
      >
        {detail => (
          <>
            <Flex align="center" gap="2">
              {detail.health && (
                <ToneIcon tone={TONE_BY_HEALTH[detail.health]} />
              )}
              {detail.status && <Text>{statusInWords(detail.status)}</Text>}
              <Text color="secondary">
                {detail.namespace
                  ? `in ${detail.namespace} on ${focus.cluster}`
                  : `on ${focus.cluster}`}
              </Text>
            </Flex>
            <ActionBar
              focus={focus}
              detail={detail}
              shellControls={shell.controls}
              onClosed={action =>
                action === 'delete' || action === 'evict'
                  ? onClose()
                  : refresh()
              }
            />
            <Tabs
              selectedKey={
                view === 'logs' && !hasLogs(detail) ? 'summary' : view
              }
              onSelectionChange={key => props.onView(String(key))}
            >
              <TabList aria-label="Views of the object">
                <Tab id="summary">Summary</Tab>
                {hasLogs(detail) && <Tab id="logs">Logs</Tab>}
                <Tab id="events">Events</Tab>
                <Tab id="yaml">YAML</Tab>
              </TabList>
              <TabPanel id="summary" style={{ paddingInline: 0 }}>
                <Summary focus={focus} detail={detail} />
              </TabPanel>
              <TabPanel id="logs" style={{ paddingInline: 0 }}>
                <Suspense fallback={null}>
                  <ObjectLogs focus={focus} />
                </Suspense>
              </TabPanel>
              <TabPanel id="events" style={{ paddingInline: 0 }}>
                <Events events={detail.events} />
              </TabPanel>
              <TabPanel id="yaml" style={{ paddingInline: 0 }}>
                <CodeBlock label="YAML" text={detail.yaml} maxHeight="70vh" />
              </TabPanel>
            </Tabs>
          </>
        )}
      </PolledScreen>
      {polled.failure?.status === 403 && (
        <Box mt="3">
          <AskButton cluster={focus.cluster} needs="write" />
        </Box>
      )}
      {shell.dialog}
    </SideDrawer>
  );
}
