import type { WhoAmI } from '@periscope/plugin-periscope-common';
import { EXIT } from '../CliError';
import { Command, JSON_OPTION } from '../Command';
import { printJson, printTable } from '../output';

export const whoami: Command = {
  name: 'whoami',
  summary: 'Show who you are to Periscope',
  options: JSON_OPTION,
  async run({ has, connect }) {
    const portal = await connect();
    const me = await portal.json<WhoAmI>('whoami');
    await (has('json')
      ? printJson(me)
      : printTable([
          ['Portal', portal.url],
          ['User', me.subject],
          ['Groups', me.groups.join(', ') || 'none'],
          ['Mode', me.mode],
          ['Tier', me.tier ?? 'none'],
          ['Audit scope', me.auditScope],
          ['Permissions', me.permissions.join(', ') || 'none'],
        ]));
    return EXIT.ok;
  },
};
