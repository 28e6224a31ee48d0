import { objectTitle } from '@periscope/plugin-periscope-common';
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { CliError, EXIT } from '../CliError';
import { Command, Invocation, JSON_OPTION } from '../Command';
import { plain, print, printJson } from '../output';
import { Change, decidedYaml } from '../rbac/Change';
import { CLUSTER_OPTIONS, connectCluster } from '../rbac/connectCluster';
import { planChanges } from '../rbac/planChanges';
import { readIntent } from '../rbac/readIntent';

export const rbacDiff: Command = {
  name: 'rbac diff',
  summary: 'Show what sync would change, and exit with 1 if that is anything',
  operands: 'FILE',
  options: { ...CLUSTER_OPTIONS, ...JSON_OPTION },
  examples: ['periscope rbac diff intent.yaml --cluster staging'],
  run: invocation =>
    // As for kubectl diff, 1 means differences and nothing else.
    showDiff(invocation).catch((error: Error) => {
      throw error instanceof CliError && error.exitCode > EXIT.notInOrder
        ? error
        : new CliError(EXIT.unavailable, error.message);
    }),
};

async function showDiff(invocation: Invocation): Promise<number> {
  const intent = await readIntent(invocation.operands);
  const changes = await planChanges(intent, await connectCluster(invocation));
  const items = changes
    .filter(({ operation }) => operation !== 'unchanged')
    .map(change => {
      const { kind, namespace, name, operation } = change;
      return { kind, namespace, name, operation, diff: diffOf(change) };
    });
  await (invocation.has('json')
    ? printJson({ items })
    : print(plain(items.map(({ diff }) => diff).join(''))));
  return items.length > 0 ? EXIT.notInOrder : EXIT.ok;
}

function diffOf(change: Change): string {
  const title = objectTitle(change);
  return createTwoFilesPatch(
    title,
    title,
    decidedYaml(change.live),
    decidedYaml(change.wanted),
    'live',
    change.operation,
    { context: 8, headerOptions: FILE_HEADERS_ONLY },
  );
}
