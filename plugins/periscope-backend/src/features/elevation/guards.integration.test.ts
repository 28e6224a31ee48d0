import { describeWith, waitFor } from '@periscope/sandbox';
import {
  ask,
  grantAccess,
  RULE,
  storyOf,
  take,
} from '../../__testUtils__/elevation';
import { user } from '../../__testUtils__/entities';
import { STORES } from '../../__testUtils__/stores';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const [REJECT, ACCEPT] = STORES[0].reject('intent');

describeWith(['cluster'], 'a grant', () => {
  const env = useSandboxPortal();
  let portal;
  const tierOf = async as =>
    (await portal.call(as, 'clusters/test/access')).json.tier;
  const becomes = (as, tier) =>
    waitFor(`the tier ${tier}`, async () => (await tierOf(as)) === tier, {
      timeoutMs: 30_000,
    });

  beforeAll(async () => {
    portal = await env.startPortal({
      clusters: [{ name: 'far', backend: 'agent' }],
      elevation: { rules: [RULE] },
      entities: ['revoked', 'flickering', 'private', 'listed'].map(name =>
        user(name, 'viewers'),
      ),
    });
  });

  it("is revoked while the history takes no record, as an agent's token is, and both are recorded later", async () => {
    const grant = await grantAccess(portal, 'revoked');
    const waiting = (await ask(portal, 'reader')).json;
    await portal.call('admin', 'clusters/far/agent/token', { method: 'POST' });
    await portal.knex.raw(REJECT);
    const replies = [
      await take(portal, 'admin', 'revoke', grant),
      await portal.call('admin', 'clusters/far/agent/revoke', {
        method: 'POST',
      }),
      await take(portal, 'admin', 'approve', waiting),
    ];
    expect([
      replies.map(({ status }) => status),
      await tierOf('revoked'),
    ]).toEqual([[200, 200, 503], 'read']);
    await portal.knex.raw(ACCEPT);
    await waitFor(
      'the records',
      async () => (await portal.records('verb=agent-revoke')).length > 0,
    );
    expect((await storyOf(portal, grant)).slice(2)).toEqual([
      'admin borrow-revoke success',
    ]);
  });

  it('is revoked even while its record can be kept only in memory', async () => {
    const grant = await grantAccess(portal, 'revoked');
    await portal.knex.raw(REJECT);
    await portal.knex.raw('alter table audit_outbox rename to away');
    expect([
      (await take(portal, 'admin', 'revoke', grant)).status,
      await tierOf('revoked'),
    ]).toEqual([200, 'read']);
    await portal.knex.raw(ACCEPT);
    await waitFor('the record', async () =>
      (await storyOf(portal, grant)).includes('admin borrow-revoke success'),
    );
    await portal.knex.raw('alter table away rename to audit_outbox');
  });

  it('is only suspended while the catalog has nothing on its requester', async () => {
    const grant = await grantAccess(portal, 'flickering');
    const { entities } = portal;
    portal.entities = entities.filter(
      ({ metadata }) => metadata.name !== 'flickering',
    );
    await becomes('flickering', undefined);
    portal.entities = entities;
    await becomes('flickering', 'write');
    expect((await take(portal, 'flickering', 'return', grant)).status).toBe(
      200,
    );
  });

  it('shows none of its facts in the record of a step that a stranger was denied', async () => {
    const { json: grant } = await ask(portal, 'private', { seconds: 1234 });
    expect((await take(portal, 'writer', 'approve', grant)).status).toBe(403);
    const records = await portal.records('', 'writer');
    expect(records).toMatchObject([
      {
        verb: 'borrow-approve',
        outcome: 'denied',
        grant: grant.id,
        cluster: '',
        name: null,
      },
    ]);
    expect(JSON.stringify(records)).not.toMatch(
      /private|borrowedTier|borrowedSeconds/,
    );
  });

  it('makes who-can name its requester, for as long as it lasts', async () => {
    const writers = async () =>
      (
        await portal.call(
          'admin',
          'clusters/test/rbac/who-can?verb=get&resource=secrets&namespace=shop',
        )
      ).json.items.find(
        ({ subject }) => subject.name === 'periscope-tier:write',
      ).members;
    const grant = await grantAccess(portal, 'listed');
    expect(await writers()).toMatchObject({
      entityRefs: ['group:default/engineering', 'user:default/listed'],
      borrowers: [
        { entityRef: 'user:default/listed', expiresAt: grant.endsAt },
      ],
    });
    await take(portal, 'listed', 'return', grant);
    expect((await writers()).entityRefs).toEqual(['group:default/engineering']);
  });
});
