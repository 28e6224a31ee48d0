import { EXIT } from '../CliError';
import { Command, JSON_OPTION } from '../Command';
import { plain, print, printJson } from '../output';
import { askExpectations, Outcome } from '../rbac/askExpectations';
import { CLUSTER_OPTIONS, connectCluster } from '../rbac/connectCluster';
import { InputFile } from '../rbac/InputFile';
import { readIntent } from '../rbac/readIntent';

export const rbacTest: Command = {
  name: 'rbac test',
  summary: "Ask a cluster whether an intent file's expect entries hold",
  operands: 'FILE',
  options: { ...CLUSTER_OPTIONS, ...JSON_OPTION },
  examples: ['periscope rbac test intent.yaml --kubeconfig ci.kubeconfig'],
  async run(invocation) {
    const intent = await readIntent(invocation.operands);
    if (intent.expectations.length === 0) {
      throw intent.file.toError([
        { message: 'it has no expect entries, so there is nothing to test.' },
      ]);
    }
    const api = await connectCluster(invocation);
    const items = await askExpectations(intent, api);
    const failed = items.filter(({ ok }) => !ok).length;

    if (invocation.has('json')) {
      await printJson({ ok: failed === 0, items });
    } else {
      const lines = [
        ...items.flatMap(item => linesOf(item, intent.file)),
        `${items.length - failed} passed and ${failed} failed on ${api.title}.`,
      ];
      await print(plain(`${lines.join('\n')}\n`));
    }
    return failed === 0 ? EXIT.ok : EXIT.notInOrder;
  },
};

function linesOf(outcome: Outcome, file: InputFile): string[] {
  const { group, tier, can, verb, resource, subresource, name } = outcome;
  const { namespace, line, ok, allowed, reason } = outcome;
  const message = [
    tier ? `${group} with the tier ${tier}` : group,
    can ? 'can' : 'cannot',
    verb,
    subresource ? `${resource}/${subresource}` : resource,
    ...(name ? [name] : []),
    namespace ? `in ${namespace}` : 'across the cluster',
  ].join(' ');
  return ok
    ? [`ok      ${message}`]
    : [
        `FAILED  ${file.describe({ line, message })}`,
        `        ${reason ?? (allowed ? 'It is allowed.' : 'Nothing allows it.')}`,
      ];
}
