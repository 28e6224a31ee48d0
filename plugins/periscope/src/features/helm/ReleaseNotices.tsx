import { Alert } from '@backstage/ui';
import {
  ClusterReleases,
  HelmProblem,
} from '@periscope/plugin-periscope-common';
import { RiLockLine } from '@remixicon/react';
import { ClusterFailure } from '../../components/ClusterFailure';
import { RequestAccessButton } from '../../components/RequestAccessButton';

const MAX_ERRORS_NAMED = 10;

const LIST = new Intl.ListFormat('en');

/** What the table leaves out, and why. Clusters with the same thing to say share a notice. */
export function ReleaseNotices(props: {
  clusters: ClusterReleases[];
  namespace?: string;
  onRetry(): void;
}): JSX.Element {
  const { clusters, onRetry } = props;
  const shared = (
    messagesOf: (cluster: ClusterReleases) => string[],
  ): Array<[string, string]> =>
    [...new Set(clusters.flatMap(messagesOf))].map(message => [
      message,
      LIST.format(
        clusters.filter(c => messagesOf(c).includes(message)).map(c => c.name),
      ),
    ]);
  return (
    <>
      {clusters
        .filter(({ status }) => status !== 'ok')
        .map(cluster => (
          <ClusterFailure
            key={cluster.name}
            cluster={cluster}
            namespace={props.namespace}
            onRetry={onRetry}
          />
        ))}
      {shared(c => c.denied.map(({ message }) => message)).map(
        ([message, where]) => (
          <Alert
            key={message}
            status="warning"
            icon={<RiLockLine />}
            title={`You cannot read all of Helm's records on ${where}`}
            description={message}
          />
        ),
      )}
      {clusters
        .filter(({ status, denied }) => status === 'ok' && denied.length > 0)
        .map(({ name }) => (
          <RequestAccessButton key={name} cluster={name} requiredTier="write" />
        ))}
      {shared(c =>
        c.labelled.filter(l => l.reason === 'no-record').map(l => l.message),
      ).map(([message, where]) => (
        <Alert
          key={message}
          status="info"
          icon
          title={`Helm labels, but no release, on ${where}`}
          description={message}
        />
      ))}
      {clusters.map(({ name, problems }) => (
        <UnreadableNotice key={name} cluster={name} problems={problems} />
      ))}
      {clusters
        .filter(({ unchecked }) => unchecked > 0)
        .map(({ name, unchecked }) => (
          <Alert
            key={name}
            status="info"
            icon
            title={`Still looking on ${name}`}
            description={`${unchecked} releases are stored in other namespaces, and have not been opened yet. Any that is deployed here will appear.`}
          />
        ))}
    </>
  );
}

export function UnreadableNotice(props: {
  cluster: string;
  problems: HelmProblem[];
}): JSX.Element | null {
  const { cluster, problems } = props;
  const more = problems.length - MAX_ERRORS_NAMED;
  return problems.length === 0 ? null : (
    <Alert
      status="danger"
      icon
      title={`${problems.length === 1 ? 'A record' : `${problems.length} records`} on ${cluster} cannot be read`}
      description={
        <span style={{ whiteSpace: 'pre-line' }}>
          {problems
            .slice(0, MAX_ERRORS_NAMED)
            .map(({ message }) => message)
            .concat(more > 0 ? [`And ${more} more.`] : [])
            .join('\n')}
        </span>
      }
    />
  );
}
