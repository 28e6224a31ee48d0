import { PeriscopePermission } from '@periscope/plugin-periscope-common';
import { RecordedCall } from './recording/planRecord';
import { answersWithSecrets, recordedVerb } from './recording/recordedVerb';

/** The Backstage permissions that a call needs. One that needs no record is a plain read. */
export function permissionsFor(
  recorded: RecordedCall | undefined,
): PeriscopePermission[] {
  if (!recorded) {
    return ['read'];
  }
  const { description, call } = recorded;
  const { target, isWrite } = description;
  const verb = recordedVerb(description, call) ?? '';
  if (['exec', 'attach', 'portforward'].includes(verb)) {
    return ['read', 'exec'];
  }
  const needed: Array<PeriscopePermission | false | undefined> = [
    'read',
    isWrite && 'write',
    // A kubelet serves logs too.
    (verb === 'logs' || (verb === 'proxy' && target?.resource === 'nodes')) &&
      'logs',
    (answersWithSecrets(description) || verb === 'reveal') && 'reveal',
    (verb === 'proxy' || target?.subresource === 'ephemeralcontainers') &&
      'exec',
  ];
  return needed.filter(permission => typeof permission === 'string');
}
