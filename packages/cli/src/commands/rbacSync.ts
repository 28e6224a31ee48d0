import { KindAndName, objectTitle } from '@periscope/plugin-periscope-common';
import { CliError, EXIT } from '../CliError';
import { Command, JSON_OPTION, REASON_OPTION } from '../Command';
import { plain, print, printJson } from '../output';
import { Change } from '../rbac/Change';
import { ChangeWriter } from '../rbac/ChangeWriter';
import { CLUSTER_OPTIONS, connectCluster } from '../rbac/connectCluster';
import { dryRunChanges } from '../rbac/dryRunChanges';
import { planChanges } from '../rbac/planChanges';
import { readIntent } from '../rbac/readIntent';

interface Item extends KindAndName {
  operation: Change['operation'];
  /** The states mean the same as in the report of an apply. */
  state: 'ready' | 'applied' | 'failed' | 'not-attempted';
}

export const rbacSync: Command = {
  name: 'rbac sync',
  summary:
    'Make a cluster match an intent file, and prune what it no longer has',
  operands: 'FILE',
  options: {
    ...CLUSTER_OPTIONS,
    'dry-run': { help: 'Have the cluster check each change, and make none' },
    ...REASON_OPTION,
    ...JSON_OPTION,
  },
  examples: [
    'periscope rbac sync intent.yaml --cluster staging --dry-run',
    'periscope rbac sync intent.yaml --context prod',
  ],
  async run(invocation) {
    const [dryRun, isJson] = ['dry-run', 'json'].map(invocation.has);
    const say = async (line: string): Promise<void> =>
      isJson ? undefined : print(plain(`${line}\n`));
    const intent = await readIntent(invocation.operands);
    const api = await connectCluster(invocation);
    const planned = await planChanges(intent, api);
    const changes = planned.filter(change => change.operation !== 'unchanged');
    await dryRunChanges(intent, changes, api);

    const writer = new ChangeWriter(api, { dryRun: false });
    const role = changes.find(
      c => c.kind === 'ClusterRole' && c.operation === 'update',
    );
    if (role && !dryRun && changes.some(c => c.operation === 'delete')) {
      await writer.widen(role);
    }
    const items: Item[] = [];
    let failure: CliError | undefined;
    for (const change of changes) {
      const { kind, namespace, name, operation } = change;
      const item: Item = { kind, namespace, name, operation, state: 'ready' };
      if (failure) {
        item.state = 'not-attempted';
      } else if (!dryRun) {
        failure = await writer.write(change).then(
          () => undefined,
          (error: CliError) =>
            new CliError(
              error.exitCode ?? EXIT.unavailable,
              `Cannot ${operation} ${objectTitle(change)}: ${error.message}\nThe changes before it were made. Run sync again for the rest.`,
            ),
        );
        item.state = failure ? 'failed' : 'applied';
      }
      items.push(item);
    }

    // Print only after all writes, because a closed pipe ends the command.
    const unchanged = planned.length - changes.length;
    for (const item of items) {
      await say(
        `${item.state.padEnd(8)} ${item.operation.padEnd(8)} ${objectTitle(item)}`,
      );
    }
    if (isJson) {
      await printJson({ ok: !failure, dryRun, items, unchanged });
    }
    if (failure) {
      throw failure;
    }
    await say(
      `${changes.length} ${dryRun ? 'to change' : 'changed'} and ${unchanged} unchanged on ${api.title}.`,
    );
    return EXIT.ok;
  },
};
