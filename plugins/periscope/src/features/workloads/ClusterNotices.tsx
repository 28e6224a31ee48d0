import { Alert } from '@backstage/ui';
import { ClusterWorkloads } from '@periscope/plugin-periscope-common';
import { LockNote } from '../../components/LockNote';
import { RequestAccessButton } from '../../components/RequestAccessButton';
import { lowestRequiredTier } from './lowestRequiredTier';

/** What a cluster's table leaves out, and why its controls are disabled. */
export function ClusterNotices(props: {
  cluster: ClusterWorkloads;
}): JSX.Element {
  const { deniedKinds, truncatedKinds, failedKinds, items } = props.cluster;
  // The kinds that are hidden are named once, above.
  const unchecked =
    props.cluster.problems?.unchecked.filter(
      kind => !deniedKinds.includes(kind),
    ) ?? [];
  const [whyNoRestart] = items.flatMap(({ restart }) =>
    restart?.allowed === false ? [restart.reason] : [],
  );
  const someMayRestart = items.some(({ restart }) => restart?.allowed);
  // A denied list comes without a decision. The denied kind is usually Secret, which the write tier may list.
  const requiredTier =
    lowestRequiredTier(items.map(({ restart }) => restart)) ??
    (deniedKinds.length > 0 ? 'write' : undefined);
  return (
    <>
      {failedKinds.map(({ kind, message }, index) => (
        <Alert
          key={index}
          status="danger"
          icon
          title={`Not shown: ${kind}`}
          description={message}
        />
      ))}
      {truncatedKinds.length > 0 && (
        <Alert
          status="info"
          icon
          title={`Only partly shown: ${truncatedKinds.join(', ')}`}
          description="There are too many to list. Narrow the service's label selector, or give it a namespace."
        />
      )}
      {deniedKinds.length > 0 && (
        <LockNote>
          These kinds are hidden, because you do not have permission to list
          them: {deniedKinds.join(', ')}.
        </LockNote>
      )}
      {unchecked.length > 0 && (
        <LockNote>
          These could not be read, so their problems are not shown:{' '}
          {unchecked.join(', ')}.
        </LockNote>
      )}
      {whyNoRestart && (
        <LockNote>
          {someMayRestart
            ? 'You cannot restart some of these.'
            : 'You cannot restart here.'}{' '}
          {whyNoRestart}
        </LockNote>
      )}
      {requiredTier && (
        <RequestAccessButton
          cluster={props.cluster.name}
          requiredTier={requiredTier}
        />
      )}
    </>
  );
}
