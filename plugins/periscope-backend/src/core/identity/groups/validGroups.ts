import { MAX_GROUPS, onlyGroups } from './Membership';

const GROUP_REF = /^group:[\w.-]{1,63}\/[\w.@+-]{1,253}$/i;
const MAX_QUOTED_LENGTH = 100;

/** Checks the answer of a module's resolver. One bad ref rejects all of it, since dropping a group can raise a user to `defaultTier`. */
export function validGroups(answer: unknown): string[] {
  const { groups } = (answer ?? {}) as { groups?: unknown };
  if (!Array.isArray(groups)) {
    throw new Error('Expected an answer such as { groups: [] }');
  }
  if (groups.length > MAX_GROUPS) {
    throw new Error(
      `Expected up to ${MAX_GROUPS} groups, and got ${groups.length}`,
    );
  }
  for (const ref of groups) {
    if (typeof ref !== 'string' || !GROUP_REF.test(ref)) {
      const found =
        typeof ref === 'string'
          ? JSON.stringify(ref.slice(0, MAX_QUOTED_LENGTH))
          : `a value of type ${typeof ref}`;
      throw new Error(
        `Expected a ref such as group:default/sre, whose name has only letters, digits and . _ - @ +, and got ${found}`,
      );
    }
  }
  return onlyGroups(groups);
}
