import {
  AuditRecord,
  Change,
  TimelineEntry,
} from '@periscope/plugin-periscope-common';
import { Draft } from './Draft';

const NAMED = 3;
const RESTARTED_AT = 'kubectl.kubernetes.io/restartedAt';
const WORKLOAD_KINDS = ['Deployment', 'StatefulSet', 'DaemonSet', 'CronJob'];

/** By a part of a field's path. */
const TOPICS: Array<[RegExp, string]> = [
  [/\.image$/, 'the image'],
  [/\.resources\b/, 'the resources'],
  [/Probe\b/, 'the probes'],
  [/\.(command|args)$/, 'the command'],
  [/\.(volumes|volumeMounts)\b/, 'the volumes'],
  [/\.(env|envFrom)\b/, 'the variables'],
  [/metadata\.labels\b/, 'the labels'],
  [/metadata\.annotations\b/, 'the annotations'],
  [/ontainers\[\d+\]$/, 'the containers'],
];

export function toEntry(draft: Draft, cluster: string): TimelineEntry {
  const {
    time,
    serverTime: _time,
    what,
    between: _between,
    release: _release,
    storedAs: _name,
    replicas: _count,
    parts,
    ...shown
  } = draft;
  const { type, actor, note, outsidePeriscope } = draft;
  // Apply's field manager has a user's name in it, which proves nothing: any client can choose its manager.
  const manager = draft.manager?.replace(/^periscope:.*/s, 'periscope');
  const who =
    actor?.replace(/^user:(default\/)?/, '') ?? manager ?? 'An unknown client';
  const rollouts =
    parts?.filter(part => part.type === 'rollout' && !part.isCreation) ?? [];
  const effect =
    rollouts.length === 1 ? `, which ${whatRolloutDid(rollouts[0])}` : '';
  const done = `${who} ${what ?? whatRolloutDid(draft)} on ${cluster}${outsidePeriscope ? ', outside Periscope' : ''}${effect}${note ? `: ${note}` : ''}`;
  return {
    ...shown,
    time: new Date(time).toISOString(),
    cluster,
    manager,
    summary: type === 'warning' || type === 'restart' ? String(what) : done,
    parts: parts?.map(part => toEntry(part, cluster)),
  };
}

function whatRolloutDid({
  object,
  changes,
  revision,
  isCreation,
}: Draft): string {
  if (isCreation) {
    return `created the ${object.kind} ${object.name}`;
  }
  const ofTemplate =
    changes?.filter(({ path }) => !path.startsWith('metadata.')) ?? [];
  return ofTemplate.length > 0
    ? whatChanged(object.name, ofTemplate)
    : `rolled out ${revision ? `revision ${revision} of ` : ''}${object.name}`;
}

/** The verbs of actions on a cluster's objects. Periscope's own, such as those of grants, locks and agents, are not. */
export const TOLD_VERBS = [
  ...[
    'create',
    'update',
    'patch',
    'apply',
    'edit',
    'scale',
    'restart',
    'rollback',
    'suspend',
    'resume',
    'trigger',
  ],
  ...[
    'delete',
    'deletecollection',
    'evict',
    'exec',
    'attach',
    'portforward',
    'proxy',
  ],
];

export function whatRecordDid(record: AuditRecord): string {
  const {
    verb,
    name,
    changes = [],
    revisions,
    deletedCount,
    resource,
    role,
    subjects,
  } = record;
  const kind = record.kind ?? resource;
  const title = `the ${kind} ${name}`;
  const byVerb: Record<string, string | undefined> = {
    restart: `restarted ${name}`,
    rollback: `rolled ${name} back to revision ${revisions?.[0]}`,
    suspend: `suspended ${title}`,
    resume: `resumed ${title}`,
    trigger: `started ${title}`,
    delete: `deleted ${title}`,
    deletecollection: `deleted ${deletedCount ?? 'some'} ${resource}`,
    evict: `evicted ${title}`,
    exec: `ran ${record.program ?? 'a command'} in ${title}`,
    attach: `attached to ${title}`,
    portforward: `forwarded a port to ${title}`,
    proxy: `sent a ${record.method ?? 'request'} to ${title}`,
  };
  if (Object.hasOwn(byVerb, verb) || record.subresource === 'eviction') {
    return String(byVerb[record.subresource === 'eviction' ? 'evict' : verb]);
  }
  if (role && record.statusCode === 201) {
    return `bound ${role} to ${listed(subjects ?? []) || 'no one'} in ${title}`;
  }
  if (record.statusCode === 201) {
    return `created ${record.subresource ? `a ${record.subresource} for ` : ''}${title}`;
  }
  if (changes.length === 0) {
    return record.replicas === undefined
      ? `changed ${title}`
      : `scaled ${name} to ${record.replicas}`;
  }
  return whatChanged(
    WORKLOAD_KINDS.includes(kind ?? '') ? String(name) : title,
    changes,
  );
}

function whatChanged(subject: string, changes: Change[]): string {
  const [{ path, from, to }] = changes;
  const fromTo =
    to === undefined
      ? ''
      : `${from === undefined ? '' : ` from ${from}`} to ${to}`;
  if (changes.length === 1 && path === 'spec.replicas') {
    return `scaled ${subject}${fromTo}`;
  }
  if (changes.length === 1 && path.includes(RESTARTED_AT)) {
    return `restarted ${subject}`;
  }
  const topics = [...new Set(changes.map(topicOf))];
  const variables = [...new Set(changes.map(({ variable }) => variable))];
  if (variables.length > 1 && variables.every(name => name !== undefined)) {
    return `changed the variables ${listed(variables)} of ${subject}`;
  }
  const images = changes.filter(change => change.path.endsWith('.image'));
  if (topics.length === 1 && images.length === 1) {
    return `changed the image of ${subject}${fromTo}`;
  }
  return `changed ${listed(topics)} of ${subject}`;
}

function topicOf({ path, variable }: Change): string {
  const [, plainKey, quotedKey] =
    path.match(/^(?:data|binaryData)(?:\.(.*)|\["(.*)"\])$/s) ?? [];
  if (variable ?? plainKey ?? quotedKey) {
    return variable
      ? `the variable ${variable}`
      : `the key ${plainKey ?? quotedKey}`;
  }
  const field = path
    .replace(/^spec\.(template\.spec\.(containers\[\d+\]\.)?)?/, '')
    .match(/^\w+/)?.[0];
  return TOPICS.find(([pattern]) => pattern.test(path))?.[1] ?? `the ${field}`;
}

function listed(names: string[]): string {
  const shown =
    names.length > NAMED
      ? [...names.slice(0, NAMED), `${names.length - NAMED} more`]
      : names;
  return new Intl.ListFormat('en-GB').format(shown);
}
