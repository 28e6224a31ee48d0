import { useEffect, useState } from 'react';

const MAX_DRAFTS = 10;

export interface Draft {
  text: string;
  cluster?: string;
  namespace: string;
}

/** In memory only, and so gone at a reload or a sign-out: a draft may hold Secrets. */
const drafts = new Map<string, Draft>();

/** A draft that outlives its tab. `key` must not change while the component is mounted. */
export function useDraft(
  key: string,
  initial: Draft,
): [Draft, (change: Partial<Draft>) => void] {
  const [draft, setDraft] = useState(drafts.get(key) ?? initial);
  useEffect(() => {
    drafts.delete(key);
    if (draft.text) {
      drafts.set(key, draft);
    }
    [...drafts.keys()].slice(0, -MAX_DRAFTS).forEach(old => drafts.delete(old));
  }, [key, draft]);
  return [draft, change => setDraft(before => ({ ...before, ...change }))];
}
