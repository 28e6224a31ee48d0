import { UpgradeVerb } from '@periscope/plugin-periscope-common';
import { userOf } from '../../components/words';

export const SESSION_TYPES: Record<UpgradeVerb, string> = {
  exec: 'Shell',
  attach: 'Attach',
  portforward: 'Port-forward',
};

/** A user's or a group's name, without the default namespace. */
export function nameOf(subject: string): string {
  return userOf(subject).replace(/^group:(default\/)?/, '');
}
