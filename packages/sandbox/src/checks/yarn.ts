import { repoPath } from '../paths';
import { ChildProgram } from '../process/ChildProgram';

/** Runs one of the checkout's scripts or programs. Rejects if it fails. */
export function yarn(...args: string[]): Promise<void> {
  return new ChildProgram('yarn', args, { cwd: repoPath() }).succeeded();
}
