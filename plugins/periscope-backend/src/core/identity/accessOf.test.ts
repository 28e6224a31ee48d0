import { resolveAuthorization } from '../config/authorizationSettings';
import { accessOf, ownAccessOf } from './accessOf';

const GRANT = { id: 'a', tier: 'write', expiresAt: '2030-01-01T00:00:00.000Z' };

const userIn = (group, isInForce = true) => ({
  ref: 'user:default/a',
  groups: [`group:default/${group}`],
  leftOut: [],
  permissions: [],
  activeGrants: [{ ...GRANT, cluster: 'prod', isInForce: () => isInForce }],
});

const place = (more = {}, name = 'prod') => ({
  name,
  authorization: resolveAuthorization(
    {
      mode: 'tier',
      groupTiers: new Map([
        ['group:default/viewers', 'read'],
        ['group:default/leads', 'maintain'],
      ]),
      ...more,
    },
    '',
  ),
});

describe('access with a grant', () => {
  it.each(['viewers', 'sales'])(
    'is that of the granted tier, for %s',
    group => {
      expect(accessOf(userIn(group), place({ includeGroups: true }))).toEqual({
        mode: 'tier',
        tier: 'write',
        groups: ['periscope-tier:write', `periscope:${group}`],
        grant: GRANT,
        grantReason: expect.any(Function),
      });
    },
  );

  it.each([
    ['on another cluster', userIn('viewers'), place({}, 'staging')],
    ['once it has ended', userIn('viewers', false), place()],
    ['where that is higher', userIn('leads'), place()],
    ['in raw mode', userIn('viewers'), place({ mode: 'raw' })],
    ['in shared mode', userIn('viewers'), place({ mode: 'shared' })],
    [
      'outside allowedGroups',
      userIn('viewers'),
      place({ allowedGroups: ['group:default/leads'] }),
    ],
  ])("is the user's own %s", (_, user, where) => {
    const access = accessOf(user, where);
    expect(access).toEqual(ownAccessOf(user, where.authorization));
    expect(access?.grant).toBeUndefined();
  });
});
