import { Alert, ButtonLink } from '@backstage/ui';
import {
  ClusterWorkloads,
  WorkloadItem,
} from '@periscope/plugin-periscope-common';
import { useLocation } from 'react-router-dom';
import { Focus } from '../routes';

/** What each kind's controller adds to its own name, in the names of its pods and Jobs. */
const CHILD_SUFFIX: Record<string, RegExp | undefined> = {
  Deployment: /^-\w{5,10}-\w{5}$/,
  StatefulSet: /^-\d+$/,
  DaemonSet: /^-\w{5}$/,
  Job: /^(-\d+)?-\w{5}$/,
  CronJob: /^-\d+(-\w{5})?$/,
};

/** The object that a link points at, and its pods. */
export function narrowTo(
  focus: Focus | undefined,
  clusters: ClusterWorkloads[],
): ClusterWorkloads[] {
  if (!focus) {
    return clusters;
  }
  const belongs = ({ kind, namespace, name }: WorkloadItem): boolean =>
    namespace === focus.namespace &&
    name.startsWith(focus.name) &&
    (kind === focus.kind
      ? name === focus.name
      : ['Pod', 'Job'].includes(kind) &&
        Boolean(CHILD_SUFFIX[focus.kind]?.test(name.slice(focus.name.length))));
  return clusters
    .filter(({ name }) => name === focus.cluster)
    .map(cluster => ({ ...cluster, items: cluster.items.filter(belongs) }));
}

export function FocusNote({ focus }: { focus: Focus }): JSX.Element {
  const { pathname } = useLocation();
  return (
    <Alert
      status="info"
      icon
      title={`Showing only ${focus.kind} ${focus.name} on ${focus.cluster}`}
      customActions={
        <ButtonLink size="small" variant="secondary" href={pathname}>
          Show all
        </ButtonLink>
      }
    />
  );
}
