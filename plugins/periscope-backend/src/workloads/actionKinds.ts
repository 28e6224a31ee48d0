import { ActionName } from '@periscope/plugin-periscope-common';

const ROLLOUTS = ['Deployment', 'StatefulSet', 'DaemonSet'];

/** The kinds of Kubernetes' own that each action is for. */
export const ACTION_KINDS = {
  restart: ROLLOUTS,
  scale: ['Deployment', 'StatefulSet'],
  rollback: ROLLOUTS,
  trigger: ['CronJob'],
  suspend: ['CronJob'],
  evict: ['Pod'],
  reveal: ['Secret'],
  edit: 'any',
  delete: 'any',
} satisfies Record<ActionName, string[] | 'any'>;
