import { TierGrant } from '@periscope/plugin-periscope-common';
import { Reply, TestPortal } from './TestPortal';

/** Members of `viewers` may request `write` on `test` for an hour, which a member of `sre` must approve. */
export const RULE = {
  groups: ['viewers'],
  clusters: ['test'],
  maxTier: 'write',
  maxMinutes: 60,
  approvers: ['sre'],
};

export function ask(
  portal: TestPortal,
  as: string,
  more: object = {},
): Promise<Reply> {
  const usual = {
    cluster: 'test',
    tier: 'write',
    seconds: 600,
    reason: 'An incident',
  };
  return portal.call(as, 'borrow/grants', { body: { ...usual, ...more } });
}

export function take(
  portal: TestPortal,
  as: string,
  step: string,
  { id }: Pick<TierGrant, 'id'>,
  body: object = {},
): Promise<Reply> {
  return portal.call(as, `borrow/grants/${id}/${step}`, { body });
}

/** Asks, and has `admin` approve. */
export async function grantAccess(
  portal: TestPortal,
  as: string,
  more?: object,
): Promise<TierGrant> {
  const asked = await ask(portal, as, more);
  const reply =
    asked.status === 201
      ? await take(portal, 'admin', 'approve', asked.json)
      : asked;
  if (reply.status !== 200) {
    throw new Error(reply.text);
  }
  return reply.json;
}

/** The records that point to a grant, oldest first, each as "<actor> <verb> <outcome>". */
export async function storyOf(
  portal: TestPortal,
  { id }: Pick<TierGrant, 'id'>,
): Promise<string[]> {
  return (await portal.records(`grant=${id}`))
    .reverse()
    .map(
      ({ actor, verb, outcome }) => `${actor.split('/')[1]} ${verb} ${outcome}`,
    );
}
