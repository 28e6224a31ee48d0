import { mockCredentials, mockServices } from '@backstage/backend-test-utils';
import { catalogServiceMock } from '@backstage/plugin-catalog-node/testUtils';
import { group, user } from '../../../__testUtils__/entities';
import { resolveAuthorization } from '../../config/authorizationSettings';
import { ClusterSession } from '../../gateway/ClusterSession';
import { ownAccessOf } from '../accessOf';
import { denialOf, leftOutNote } from '../denials';
import { UserResolver } from '../UserResolver';

const refs = (...names) => names.map(name => `group:default/${name}`);
const ENTITIES = [
  user('ann', 'listed'),
  group('listed', 'above-listed'),
  group('claimed', 'above-claimed'),
  group('added', 'above-added'),
];
const MANY = Array.from({ length: 2001 }, (_, i) => `g${i}`);

/** Each call gives another token. */
const token = (claims = ['claimed', 'no-entity'], more = {}) => ({
  ...mockCredentials.user('user:default/Ann'),
  claims: refs(...claims),
  ...more,
});
const directory = resolveGroups => [{ id: 'ldap', resolveGroups }];

function setUp(groupsFrom, more = {}) {
  const services = {
    auth: mockServices.auth(),
    catalog: catalogServiceMock({ entities: ENTITIES }),
    logger: mockServices.logger.mock(),
    permissions: mockServices.permissions(),
    userInfo: {
      getUserInfo: jest.fn(async ({ claims }) => ({
        ownershipEntityRefs: ['user:default/ann', ...claims],
      })),
    },
    groupsFrom,
    ...more,
  };
  return { ...services, users: new UserResolver(services) };
}

describe('groupsFrom', () => {
  it.each([
    ['catalog', 'above-listed listed no-entity', ['claimed']],
    [
      'signIn',
      'claimed no-entity',
      ['above-claimed', 'above-listed', 'listed'],
    ],
    ['both', 'above-claimed above-listed claimed listed no-entity', []],
  ])('%s counts %s', async (groupsFrom, counted, leftOut) => {
    expect(await setUp(groupsFrom).users.find(token())).toMatchObject({
      groups: refs(...counted.split(' ')),
      leftOut: refs(...leftOut),
    });
  });

  it.each(['signIn', 'both'])(
    "%s never gives one token another's groups, and asks once for each",
    async groupsFrom => {
      const { users, userInfo } = setUp(groupsFrom);
      const [older, newer] = [token(['sre']), token([])];
      for (let round = 0; round < 2; round++) {
        expect((await users.find(older)).groups).toContain(refs('sre')[0]);
        expect((await users.find(newer)).groups).not.toContain(refs('sre')[0]);
      }
      expect(userInfo.getUserInfo).toHaveBeenCalledTimes(2);
    },
  );

  it.each(['signIn', 'both'])(
    '%s stops counting a token when it expires',
    async groupsFrom => {
      const { users } = setUp(groupsFrom);
      const expiresAt = new Date(Date.now() + 60_000);
      const credentials = token(['sre'], { expiresAt });
      await users.find(credentials);
      expiresAt.setTime(Date.now());
      await expect(users.find(credentials)).rejects.toMatchObject({
        name: 'AuthenticationError',
      });
    },
  );

  it.each([
    ['fails', () => Promise.reject(new Error('down'))],
    ['hangs', () => new Promise(() => {})],
  ])('signIn works while the catalog %s', async (_, getEntitiesByRefs) => {
    const { users } = setUp('signIn', { catalog: { getEntitiesByRefs } });
    expect(await users.find(token())).toMatchObject({
      groups: refs('claimed', 'no-entity'),
      leftOut: [],
    });
  });

  it.each([
    ['catalog', 'the catalog', 'catalog', 'getEntitiesByRefs'],
    ['both', 'the catalog', 'catalog', 'getEntitiesByRefs'],
    ['catalog', 'your sign-in', 'userInfo', 'getUserInfo'],
    ['signIn', 'your sign-in', 'userInfo', 'getUserInfo'],
    ['both', 'your sign-in', 'userInfo', 'getUserInfo'],
  ])('%s denies when %s cannot be read', async (from, name, service, call) => {
    const broken = { [call]: () => Promise.reject(new Error('down')) };
    await expect(
      setUp(from, { [service]: broken }).users.find(token()),
    ).rejects.toThrow(`Your groups could not be read from ${name},`);
  });

  it('bounds the groups of a sign-in', async () => {
    const { users, logger } = setUp('signIn');
    await expect(users.find(token(MANY))).rejects.toThrow('your sign-in');
    expect(logger.error.mock.calls[0][1].message).toContain('more than 2000');
  });
});

describe('a denial', () => {
  const authorization = more =>
    resolveAuthorization({
      mode: 'tier',
      groupTiers: new Map([[refs('z-sre')[0], 'admin']]),
      ...more,
    });

  it.each([
    ['catalog', 'the catalog lists you in no group'],
    ['signIn', 'your sign-in names no group'],
    ['both', 'neither the catalog nor your sign-in lists you in a group'],
  ])('with %s says where no group was found', async (groupsFrom, words) => {
    const { users } = setUp(groupsFrom, { catalog: catalogServiceMock() });
    const { error } = denialOf(await users.find(token([])), authorization());
    expect(error.message).toContain(words);
    expect(error.message).not.toContain('left out');
  });

  describe('of a user with many groups that were left out', () => {
    const names = [...MANY.slice(0, 20), 'z-sre'];
    const find = () =>
      setUp('catalog', {
        catalog: catalogServiceMock({ entities: names.map(n => group(n)) }),
      }).users.find(token(names));

    it.each([
      ['a tier', {}],
      ['allowedGroups', { allowedGroups: refs('z-sre') }],
    ])('names first the one that matters for %s', async (_, more) => {
      const { error } = denialOf(await find(), authorization(more));
      expect(error.message).toMatch(/left out \(z-sre, (g\d+, ){9}…\)/);
    });

    it('by the cluster can name those that have a higher tier', async () => {
      const noteWith = async defaultTier =>
        leftOutNote(
          ownAccessOf(
            await find(),
            authorization({ defaultTier }),
          ).leftOutGroups?.(),
        );
      expect(await noteWith('read')).toContain('left out (z-sre)');
      expect(await noteWith('admin')).toBe('');
    });

    it('does not make them part of who the user is to a cluster', async () => {
      const found = await find();
      const keyOf = leftOut =>
        new ClusterSession(
          { name: 'prod', endpoint: {} },
          found.ref,
          ownAccessOf(
            { ...found, leftOut },
            authorization({ defaultTier: 'read' }),
          ),
        ).key();
      expect(keyOf(found.leftOut)).toBe(keyOf([]));
    });
  });
});

describe("a module's group resolver", () => {
  it.each([
    ['catalog', 'above-added above-listed added listed'],
    ['signIn', 'added'],
    ['both', 'above-added above-listed added listed'],
  ])('adds to %s, giving %s', async (groupsFrom, counted) => {
    const resolve = jest.fn(async () => ({ groups: ['Group:Default/Added'] }));
    const { users } = setUp(groupsFrom, {
      groupResolvers: directory(resolve),
    });
    const credentials = token([]);
    const found = await users.find(credentials);
    await users.find(credentials);

    expect(found.groups).toEqual(refs(...counted.split(' ')));
    expect([...found.namedBy]).toEqual([[...refs('added'), 'ldap']]);
    expect(resolve.mock.calls).toEqual([
      [
        {
          userEntityRef: 'user:default/ann',
          credentials,
          signal: expect.any(AbortSignal),
        },
      ],
    ]);
  });

  it.each([
    [undefined, 'such as { groups: [] }'],
    [refs('sre'), 'such as { groups: [] }'],
    [{ groups: ['sre'] }, 'and got "sre"'],
    [{ groups: ['user:default/admin'] }, 'and got "user:default/admin"'],
    [{ groups: refs('a\r\nb') }, 'and got "group:default/a\\r\\nb"'],
    [{ groups: [null] }, 'a value of type object'],
    [{ groups: refs('a'.repeat(254)) }, 'Expected a ref'],
    [{ groups: refs(...MANY) }, 'up to 2000 groups, and got 2001'],
  ])('is not believed when its answer is bad (%#)', async (answer, cause) => {
    const { users, logger } = setUp('catalog', {
      groupResolvers: directory(async () => answer),
    });
    await expect(users.find(token())).rejects.toThrow(
      'could not be read from the group resolver "ldap"',
    );
    expect(logger.error.mock.calls[0][1].message).toContain(cause);
  });

  it('denies the call when it throws, keeps the cause from the user, and is asked again', async () => {
    const resolve = jest
      .fn(async () => ({ groups: refs('added') }))
      .mockImplementationOnce(() => {
        throw new Error('bind to ldap.internal failed');
      });
    const { users, logger } = setUp('catalog', {
      groupResolvers: directory(resolve),
    });
    const error = await users.find(token()).catch(thrown => thrown);
    expect(error.name).toBe('ServiceUnavailableError');
    expect(error.message).not.toContain('ldap.internal');
    expect(logger.error.mock.calls[0][1].message).toContain('ldap.internal');
    expect((await users.find(token())).groups).toContain(refs('added')[0]);
  });

  it('denies the call, and is told to stop, when it hangs', async () => {
    let stopped;
    const { users, logger } = setUp('catalog', {
      groupResolvers: directory(({ signal }) => {
        stopped = new Promise(resolve => (signal.onabort = resolve));
        return new Promise(() => {});
      }),
    });
    await expect(users.find(token())).rejects.toThrow('resolver "ldap"');
    expect(logger.error.mock.calls[0][1].message).toBe('No answer in 10 s');
    expect(await stopped).toMatchObject({ type: 'abort' });
  }, 20_000);
});
