import type { AuditVerification } from '@periscope/plugin-periscope-common';
import { EXIT } from '../CliError';
import { Command, JSON_OPTION } from '../Command';
import { plain, print, printJson } from '../output';

export const auditVerify: Command = {
  name: 'audit verify',
  summary:
    'Check that no record of the audit history was edited, removed or reordered',
  options: {
    head: {
      value: 'SEQ:HASH',
      help: "A head from the backend's log, which must still be in the chain",
    },
    ...JSON_OPTION,
  },
  async run({ text, has, connect }) {
    const portal = await connect();
    const result = await portal.json<AuditVerification>('audit/verify', {
      method: 'POST',
      body: { head: text('head') },
      isPatient: true,
    });
    const { intact, checked, head, firstBroken } = result;
    const verdict = intact
      ? 'The history is intact.'
      : `The history is NOT intact. ${firstBroken?.message}`;
    await (has('json')
      ? printJson(result)
      : print(
          plain(`${verdict}\nRecords checked: ${checked}\nHead: ${head}\n`),
        ));
    return intact ? EXIT.ok : EXIT.notInOrder;
  },
};
