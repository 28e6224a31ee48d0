import { Draft } from './Draft';

/** Helm stores a revision, runs its hooks, and then writes its objects. */
const UPGRADE_MS = 600_000;
/** Without a field manager, only a change that follows at once is taken for Helm's. */
const AT_ONCE_MS = 5000;
const MAX_PARTS = 50;

/** Makes what a Helm revision changed part of that revision's entry. */
export function foldIntoHelm(drafts: Draft[]): Draft[] {
  const revisions = drafts
    .filter(({ type }) => type === 'helm')
    .map(draft => ({ ...draft, parts: [] as Draft[] }));
  const others = drafts.filter(draft => {
    if (draft.type === 'helm') {
      return false;
    }
    const revision = revisions.findLast(
      one => isOfRelease(draft, one) && timeAfter(one, draft) >= 0,
    );
    const isHelms = draft.manager
      ? /^helm(-controller)?$/i.test(draft.manager)
      : draft.type !== 'record';
    if (
      !revision ||
      !isHelms ||
      draft.actor !== revision.actor ||
      timeAfter(revision, draft) > (draft.manager ? UPGRADE_MS : AT_ONCE_MS)
    ) {
      return true;
    }
    revision.parts.push({
      ...draft,
      manager: draft.manager ?? revision.manager,
    });
    return false;
  });
  return [...others, ...revisions.map(withParts)];
}

/** An audit record does not say which release its object is in, but it says who wrote it. */
function isOfRelease(draft: Draft, revision: Draft): boolean {
  return draft.release
    ? draft.release === revision.release
    : Boolean(draft.actor) &&
        draft.actor === revision.actor &&
        draft.object.namespace === revision.object.namespace;
}

function timeAfter(revision: Draft, draft: Draft): number {
  return revision.actor && draft.actor
    ? draft.time - revision.time
    : (draft.serverTime ?? draft.time) - (revision.serverTime ?? revision.time);
}

function withParts({ parts, ...revision }: Draft & { parts: Draft[] }): Draft {
  const rollouts = parts.filter(({ type }) => type === 'rollout');
  const { changes, changesOmitted } =
    rollouts.length === 1 ? rollouts[0] : revision;
  return {
    ...revision,
    changes,
    changesOmitted,
    parts: parts.length > 0 ? parts.slice(0, MAX_PARTS) : undefined,
  };
}
