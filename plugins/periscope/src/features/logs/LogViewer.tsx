import { Alert, Flex } from '@backstage/ui';
import { LogSubject } from '@periscope/plugin-periscope-common';
import { useEffect, useMemo, useRef, useSyncExternalStore } from 'react';
import { BlockedSocketNotice } from '../../components/BlockedSocketNotice';
import { DownloadNotice } from '../../components/DownloadNotice';
import { EmptyNote } from '../../components/EmptyNote';
import { FailureAlert } from '../../components/FailureAlert';
import { LoadingCard } from '../../components/LoadingCard';
import { READABLE } from '../../components/readable';
import { useClients } from '../../hooks/useClients';
import { useDownload } from '../../hooks/useDownload';
import { LogLines } from './lines/LogLines';
import { FilterProps, queryOfFilters } from './logFilters';
import { LogSession, LogView } from './LogSession';
import { Controls } from './toolbar/Controls';
import { SearchBox } from './toolbar/SearchBox';
import { SourceFilters } from './toolbar/SourceFilters';
import { TimeRange } from './toolbar/TimeRange';

/** The one viewer, of the Logs tab and of the drawer. */
export function LogViewer(
  props: FilterProps & {
    subject: LogSubject;
    /** Only this pod's, whatever the filters say. */
    pod?: string;
    fileName: string;
  },
): JSX.Element {
  const { subject, filters, onChange } = props;
  const clients = useClients();
  const query = queryOfFilters({ ...filters, pod: props.pod ?? filters.pod });
  const request = JSON.stringify([subject, query]);
  const session = useMemo(
    () => new LogSession(clients.logs, subject, query),
    // eslint-disable-next-line react-hooks/exhaustive-deps -- `request` stands for the two, by value
    [clients, request],
  );
  useEffect(() => {
    session.jumpTo('tail');
    return () => session.stop();
  }, [session]);
  const view = useSyncExternalStore(session.subscribe, () => session.view);
  const download = useDownload();

  // So that the filters do not vanish each time that one is changed.
  const known = useRef(view.sources);
  known.current = view.sources.length > 0 ? view.sources : known.current;
  const failing = view.sources.filter(({ failure }) => failure);
  const errors = [
    ...view.errors,
    ...failing.slice(0, 3).map(s => `${s.pod} ${s.container}: ${s.failure}`),
    ...(failing.length > 3
      ? [`And ${failing.length - 3} more containers.`]
      : []),
  ];

  return (
    <Flex direction="column" gap="3" style={READABLE}>
      {view.failure?.status !== 403 && (
        <>
          <Flex align="end" gap="2" style={{ flexWrap: 'wrap' }}>
            <SearchBox filters={filters} onChange={onChange} />
            <SourceFilters
              sources={known.current}
              filters={filters}
              onChange={onChange}
            />
            <TimeRange filters={filters} onChange={onChange} />
          </Flex>
          <Controls
            session={session}
            view={view}
            isDownloading={download.state?.phase === 'running'}
            onDownload={() =>
              download.start(`${props.fileName}.log`, transfer =>
                clients.logs.download(subject, query, transfer),
              )
            }
          />
        </>
      )}
      {!view.failure && (
        <BlockedSocketNotice title="New lines arrive over HTTP, which works for only a few tabs at once" />
      )}
      <DownloadNotice
        download={download}
        what="Downloading the lines that match the filters…"
      />
      {view.failure && (
        <FailureAlert
          subject="logs"
          failure={view.failure}
          isStale={view.rows.length > 0}
          onRetry={() => session.jumpTo(view.start.at)}
        />
      )}
      {errors.length > 0 && (
        <Alert
          role="status"
          status="warning"
          icon
          title="Some logs are not being read"
          description={errors.map(error => (
            <div key={error}>{error}</div>
          ))}
        />
      )}
      {view.rows.length > 0 ? (
        <LogLines
          key={`${request} ${view.start.count}`}
          session={session}
          view={view}
        />
      ) : (
        !view.failure && (
          <NoLines view={view} isSearch={Boolean(filters.grep)} />
        )
      )}
    </Flex>
  );
}

function NoLines({
  view,
  isSearch,
}: {
  view: LogView;
  isSearch: boolean;
}): JSX.Element {
  if (view.status === 'loading') {
    return (
      <LoadingCard
        label={isSearch ? 'Searching the logs…' : 'Reading the logs…'}
      />
    );
  }
  const read = view.sources.filter(({ isRead }) => isRead);
  const title = (): string => {
    if (read.length === 0) {
      return view.sources.length > 0
        ? 'No container matches the filters'
        : 'No pods';
    }
    if (read.every(({ state }) => state === 'waiting')) {
      return 'No container has started';
    }
    return isSearch ? 'No line matches' : 'No lines';
  };
  return (
    <EmptyNote title={title()}>
      {view.status === 'paused'
        ? (view.whyEmpty ??
          'Kubernetes keeps only the newest log file of each container, and only while its pod exists.')
        : `${view.whyEmpty ?? ''} New lines, and those of new pods, appear here as they are written.`}
    </EmptyNote>
  );
}
