import { objectTitle } from '@periscope/plugin-periscope-common';
import { Change } from './Change';
import { ChangeWriter } from './ChangeWriter';
import { Intent } from './Intent';
import { ApiError, fewAtATime, ignoring, KubeApi } from './KubeApi';
import { impersonatorName } from './rbacObjects';

/** Sends each change as a dry run, and throws one error that lists all that the cluster denies or rejects. */
export async function dryRunChanges(
  intent: Intent,
  changes: Change[],
  api: KubeApi,
): Promise<void> {
  const writer = new ChangeWriter(api, { dryRun: true });
  const isNewImpersonator = changes.some(
    ({ kind, operation }) => kind === 'ClusterRole' && operation === 'create',
  );
  const failures = await fewAtATime(changes, async change => {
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
  const mistakes = failures.flat();
  if (mistakes.length > 0) {
    const error = intent.file.toError(mistakes, mistakes[0].exitCode);
    error.message += '\nNothing was changed.';
    throw error;
  }
}

/** Shortens the message of a denied escalation, which lists every permission of the role on a line of its own. */
function shortened(message: string): string {
  const [first, ...permissions] = message.split('\n');
  return permissions.length > 1
    ? `${first} ${permissions[0]} and ${permissions.length - 1} more.`
    : [first, ...permissions].join(' ');
}
