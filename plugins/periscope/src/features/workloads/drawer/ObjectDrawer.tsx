import { useApi } from '@backstage/frontend-plugin-api';
import { Box, Flex, Tab, TabList, TabPanel, Tabs, Text } from '@backstage/ui';
import { hasLogs, Health } from '@periscope/plugin-periscope-common';
import { Suspense, useCallback, useEffect, useRef, useState } from 'react';
import { periscopeApiRef } from '../../../api/PeriscopeApi';
import { CodeBlock } from '../../../components/CodeBlock';
import { PolledScreen } from '../../../components/PolledScreen';
import { RequestAccessButton } from '../../../components/RequestAccessButton';
import { SideDrawer } from '../../../components/SideDrawer';
import { TONE_BY_HEALTH, ToneIcon } from '../../../components/ToneIcon';
import { useOnGrantChange } from '../../../hooks/useOnGrantChange';
import { usePolling } from '../../../hooks/usePolling';
import { Focus } from '../../../routes';
import { statusInWords } from '../itemColumns';
import { ActionBar } from './ActionBar';
import { DrawerSlots } from './DrawerSlots';
import { Events, Summary } from './ObjectViews';

/** A rollout changes a row many times a second. */
const SETTLE_MS = 400;

const VIEWS = ['summary', 'logs', 'events', 'yaml'];

/** One object: what it is, what has happened to it, and what can be done. `focus` must not change while it is mounted. */
export function ObjectDrawer(props: {
  focus: Focus;
  /** Changes whenever the object's row does, which loads the drawer again. */
  version?: string;
  /** Its row's, which unlike the drawer's own takes its pods and references into account. */
  health?: Health;
  view: string;
  /** The action whose dialog is to open, as for a problem's fix. */
  action?: string;
  onActionOpened?(): void;
  slots: DrawerSlots;
  onView(view: string): void;
  onClose(): void;
}): JSX.Element {
  const { version, onClose } = props;
  const { Controls, Logs } = props.slots;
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
      <Controls focus={focus} status={polled.value?.status}>
        {controls => (
          <PolledScreen
            polled={polled}
            subject="details"
            loadingLabel="Reading the object…"
          >
            {detail => (
              <>
                <Flex align="center" gap="2">
                  {detail.health && (
                    <ToneIcon
                      tone={TONE_BY_HEALTH[props.health ?? detail.health]}
                    />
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
                  extraControls={controls}
                  action={props.action}
                  onActionOpened={props.onActionOpened}
                  onRefresh={refresh}
                  onCloseDrawer={onClose}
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
                      <Logs focus={focus} />
                    </Suspense>
                  </TabPanel>
                  <TabPanel id="events" style={{ paddingInline: 0 }}>
                    <Events events={detail.events} />
                  </TabPanel>
                  <TabPanel id="yaml" style={{ paddingInline: 0 }}>
                    <CodeBlock
                      label="YAML"
                      text={detail.yaml}
                      maxHeight="70vh"
                    />
                  </TabPanel>
                </Tabs>
              </>
            )}
          </PolledScreen>
        )}
      </Controls>
      {polled.failure?.status === 403 && (
        <Box mt="3">
          <RequestAccessButton cluster={focus.cluster} requiredTier="write" />
        </Box>
      )}
    </SideDrawer>
  );
}
