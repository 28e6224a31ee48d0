import { EXIT } from '../CliError';
import { Command, JSON_OPTION } from '../Command';
import { plain, print, printJson } from '../output';
import { askExpectations, Outcome } from '../rbac/askExpectations';
import { CLUSTER_OPTIONS, connectCluster } from '../rbac/connectCluster';
import { InputFile } from '../rbac/InputFile';
import { Expectation } from '../rbac/Intent';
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
    const { items, unchecked, undiscovered } = await askExpectations(
      intent,
      api,
    );
    const failed = items.filter(item => !item.ok).length;
    const ok = failed === 0 && unchecked.length === 0;

    if (invocation.has('json')) {
      await printJson({
        ok,
        items,
        ...(undiscovered.length > 0 && { unchecked, undiscovered }),
      });
    } else {
      const rest =
        unchecked.length > 0
          ? ` ${unchecked.length} could not be checked.`
          : '';
      const lines = [
        ...items.flatMap(item => linesOf(item, intent.file)),
        ...unchecked.flatMap(item => [
          `UNKNOWN ${intent.file.describe({ line: item.line, message: sentenceOf(item) })}`,
          `        ${item.reason}`,
        ]),
        `${items.length - failed} passed and ${failed} failed on ${api.title}.${rest}`,
      ];
      await print(plain(`${lines.join('\n')}\n`));
    }
    return ok ? EXIT.ok : EXIT.notInOrder;
  },
};

function linesOf(outcome: Outcome, file: InputFile): string[] {
  const { line, ok, allowed, reason } = outcome;
  const message = sentenceOf(outcome);
  return ok
    ? [`ok      ${message}`]
    : [
        `FAILED  ${file.describe({ line, message })}`,
        `        ${reason ?? (allowed ? 'It is allowed.' : 'Nothing allows it.')}`,
      ];
}

function sentenceOf(expectation: Expectation): string {
  const { group, tier, can, verb, resource, subresource } = expectation;
  const { name, namespace } = expectation;
  return [
    tier ? `${group} with the tier ${tier}` : group,
    can ? 'can' : 'cannot',
    verb,
    subresource ? `${resource}/${subresource}` : resource,
    ...(name ? [name] : []),
    namespace ? `in ${namespace}` : 'across the cluster',
  ].join(' ');
}
