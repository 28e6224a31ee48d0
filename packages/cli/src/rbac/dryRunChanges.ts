import { objectTitle } from '@periscope/plugin-periscope-common';
import { Change } from './Change';
import { ChangeWriter } from './ChangeWriter';
import { Intent } from './Intent';
import { ApiError, fewAtATime, ignoring, KubeApi } from './KubeApi';
import { impersonatorName } from './rbacObjects';

/** Has the cluster check each change, and throws with all that it refuses. */
export async function dryRunChanges(
  intent: Intent,
  changes: Change[],
  api: KubeApi,
): Promise<void> {
  const writer = new ChangeWriter(api, { dryRun: true });
  const isNewImpersonator = changes.some(
    ({ kind, operation }) => kind === 'ClusterRole' && operation === 'create',
  );
  const refusals = await fewAtATime(changes, async change => {
    // A dry run stores nothing, so the binding does not find the role that comes before it.
    const mayMissRole =
      isNewImpersonator && change.name === impersonatorName(intent.name);
    try {
      await writer.write(change).catch(mayMissRole ? ignoring(404) : undefined);
      return [];
    } catch (error) {
      if (!(error instanceof ApiError)) {
        throw error;
      }
      const message = `cannot ${change.operation} ${objectTitle(change)}: ${shortened(error.message)}`;
      return [{ line: change.line, message, exitCode: error.exitCode }];
    }
  });
  const mistakes = refusals.flat();
  if (mistakes.length > 0) {
    const error = intent.file.refuse(mistakes, mistakes[0].exitCode);
    error.message += '\nNothing was changed.';
    throw error;
  }
}

/** A refused escalation lists every right of the role, a line each. */
function shortened(message: string): string {
  const [first, ...rights] = message.split('\n');
  return rights.length > 1
    ? `${first} ${rights[0]} and ${rights.length - 1} more.`
    : [first, ...rights].join(' ');
}
