import { reachOf, spellResource } from '@periscope/plugin-periscope-common';
import { describeWith } from '@periscope/sandbox';
import fc from 'fast-check';
import { group, user } from '../../__testUtils__/entities';
import {
  accessQuestion,
  ACCOUNTS,
  GROUPS,
  NAMESPACES,
  rbacObjects,
  USERS,
} from '../../__testUtils__/generatedRbac';
import { binding, rbacJudge, role } from '../../__testUtils__/rbacJudge';
import { TestPortal } from '../../__testUtils__/TestPortal';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const SEED = Number(process.env.RBAC_SEED ?? 20261221);
const ROUNDS = Number(process.env.RBAC_ROUNDS ?? 4);
const QUESTIONS = 40;
const SPECIAL_VALUES = [
  ['verbs', '*'],
  ['apiGroups', '*'],
  ['resources', '*'],
  ['resources', '*/scale'],
  ['resourceNames', 'one'],
  ['nonResourceURLs', '/stats*'],
];

describeWith(['cluster'], 'the Access view', () => {
  const env = useSandboxPortal();
  const { isAllowed, principalOf, isAmong, install } = rbacJudge(env);
  /** With groups of its own, and a policy that takes some permissions from `writer`. */
  let teams: TestPortal;

  const ask = async (as: string, route: string, portal = env.portal) => {
    const reply = await portal.call(as, `clusters/test/${route}`);
    expect({ route, status: reply.status, error: reply.json.error }).toEqual({
      route,
      status: 200,
    });
    return reply.json;
  };
  const queryOf = (parameters: object) =>
    new URLSearchParams(Object.entries(parameters).filter(([, v]) => v));

  beforeAll(async () => {
    await env.installRbac({ groups: ['shop-team', 'engineering', 'viewers'] });
    await env.cluster.admin.apply(
      ...[...NAMESPACES, 'team', 'broken'].map(name => ({
        apiVersion: 'v1',
        kind: 'Namespace',
        metadata: { name },
      })),
      ...['team', 'broken'].flatMap(namespace => [
        role(namespace, 'one-secret', {
          apiGroups: [''],
          resources: ['secrets'],
          verbs: ['get'],
          resourceNames: ['tls'],
        }),
        binding(
          namespace,
          'one-secret',
          'Role one-secret',
          'User user:default/triager',
          'Group periscope:shop-team',
          'Group periscope:disbanded',
        ),
      ]),
      binding('team', 'owner', 'ClusterRole admin', 'User user:default/reader'),
      binding('broken', 'dangling', 'Role gone', 'User user:default/triager'),
    );
    teams = await env.startPortal({
      authorization: {
        includeGroups: true,
        forwardedGroups: ['shop-team'],
        defaultTier: 'read',
      },
      entities: [
        user('deep', 'squad', 'viewers'),
        group('squad', 'shop-team', 'ring'),
        group('ring', 'squad'),
      ],
      policy: (who, permission) =>
        who.endsWith('writer') && /reveal|exec/.test(permission)
          ? 'DENY'
          : 'ALLOW',
    });
  });

  describe('my access', () => {
    const matrix = async (as: string, query: string, portal = env.portal) =>
      Object.fromEntries(
        (await ask(as, `access/matrix?${query}`, portal)).items.map(row => [
          spellResource(row),
          row.cells,
        ]),
      );

    it('says which group gives the tier, through which parents', async () => {
      const refs = (...names) => names.map(name => `group:default/${name}`);
      expect(await ask('deep', 'access', teams)).toEqual({
        mode: 'tier',
        tier: 'write',
        identity: {
          user: 'user:default/deep',
          groups: ['periscope-tier:write', 'periscope:shop-team'],
        },
        sources: [
          { tier: 'write', path: refs('squad', 'shop-team', 'engineering') },
          { tier: 'read', path: refs('viewers') },
        ],
        withheld: [],
      });
      expect(await ask('outsider', 'access', teams)).toMatchObject({
        tier: 'read',
        sources: [],
      });
      const denied = await env.portal.call('outsider', 'clusters/test/access');
      expect(denied.status).toBe(403);
      expect(denied.text).toContain('have no tier on test');
    });

    it.each([
      [
        'raw',
        {
          user: 'user:default/writer',
          groups: ['periscope:engineering', 'periscope:shop-team'],
        },
      ],
      ['shared', undefined],
    ])('has no tier to explain in %s mode', async (mode, identity) => {
      const portal = await env.startPortal({ authorization: { mode } });
      expect(await ask('writer', 'access', portal)).toEqual({
        mode,
        tier: null,
        identity,
        sources: [],
        withheld: [],
      });
    });

    it.each([
      ['triager', 'triage', 'team'],
      ['reader', 'read', 'team'],
      ['maintainer', 'maintain', undefined],
    ])(
      "agrees with the API server on every cell of %s's",
      async (as, tier, namespace) => {
        const identity = {
          username: `user:default/${as}`,
          groups: [`periscope-tier:${tier}`, 'system:authenticated'],
        };
        const rows = [];
        let page = { nextCursor: '0', total: 0, items: [] };
        while (page.nextCursor) {
          const cursor = page.nextCursor;
          page = await ask(
            as,
            `access/matrix?${queryOf({ namespace, cursor })}`,
          );
          rows.push(...page.items);
        }
        expect(new Set(rows.map(spellResource)).size).toBe(page.total);
        expect(rows.some(row => row.resource === 'nodes')).toBe(!namespace);

        const cells = rows.flatMap(({ cells: byVerb, ...name }) =>
          Object.entries(byVerb).map(([verb, { state }]) => ({
            question: { ...name, verb, namespace },
            allowed: state === 'yes' || state === 'restart',
          })),
        );
        expect(cells.length).toBeGreaterThan(250);
        expect(cells).toEqual(
          await Promise.all(
            cells.map(async ({ question }) => ({
              question,
              allowed: await isAllowed(identity, question),
            })),
          ),
        );
      },
    );

    it('promises triage only a restart, and a named Secret only by its name', async () => {
      const rows = await matrix('triager', 'namespace=team');
      expect(rows['deployments.apps'].patch).toEqual({ state: 'restart' });
      expect(rows['deployments.apps/scale'].patch).toEqual({ state: 'yes' });
      expect(rows['pods/log']).toEqual({ get: { state: 'yes' } });
      expect(
        await matrix('triager', 'namespace=team&search=secret'),
      ).toMatchObject({
        secrets: {
          get: { state: 'named', names: ['tls'] },
          list: { state: 'no' },
        },
      });
      expect(
        await matrix('writer', 'namespace=team&search=deploy'),
      ).toMatchObject({
        'deployments.apps': { patch: { state: 'yes' } },
      });
    });

    it("does not promise what the portal's permission policy withholds", async () => {
      const withheld = permission => ({ state: 'withheld', permission });
      expect(
        await matrix('writer', 'namespace=shop&search=pods', teams),
      ).toMatchObject({
        pods: { delete: { state: 'yes' } },
        'pods/exec': { get: withheld('exec'), create: withheld('exec') },
        'pods/log': { get: { state: 'yes' } },
      });
      expect(
        await matrix('writer', 'namespace=shop&search=secrets', teams),
      ).toMatchObject({
        secrets: { list: withheld('reveal'), patch: withheld('reveal') },
      });
      expect(
        (await teams.proxy('writer', '/api/v1/namespaces/shop/secrets')).status,
      ).toBe(403);
    });

    it('costs one review, or one a cell where the cluster cannot list every rule', async () => {
      const costOf = async (namespace: string) => {
        const reviews = async () =>
          (await env.cluster.auditLog()).filter(
            ({ requestURI, stage }) =>
              requestURI.includes('/selfsubject') &&
              stage === 'ResponseComplete',
          ).length;
        const before = await reviews();
        const rows = await matrix('triager', `namespace=${namespace}`);
        return { rows, cost: (await reviews()) - before };
      };
      const listed = await costOf('team');
      const asked = await costOf('broken');
      expect(asked.rows).toEqual(listed.rows);
      expect(listed.cost).toBeLessThanOrEqual(1);
      expect(asked.cost).toBeGreaterThan(50);
      expect(asked.cost).toBeLessThanOrEqual(210);
    });
  });

  describe('who can', () => {
    const bySubject = ({ items }) =>
      Object.fromEntries(items.map(item => [item.subject.name, item]));

    it('names the binding, the role, and who that is in Backstage', async () => {
      const holders = bySubject(
        await ask(
          'admin',
          'rbac/who-can?verb=get&resource=secret&namespace=team',
          teams,
        ),
      );
      expect(holders['periscope-tier:write']).toEqual({
        subject: { kind: 'Group', name: 'periscope-tier:write' },
        members: {
          tier: 'write',
          entityRefs: ['group:default/engineering'],
          isDefaultTier: false,
        },
        grants: [
          {
            binding: {
              kind: 'ClusterRoleBinding',
              name: 'periscope-tier-write',
            },
            role: { kind: 'ClusterRole', name: 'edit' },
          },
        ],
      });
      expect(holders['periscope:shop-team']).toMatchObject({
        members: { entityRefs: ['group:default/shop-team'] },
        grants: [
          { role: { kind: 'Role', namespace: 'team' }, resourceNames: ['tls'] },
        ],
      });
      expect(holders['periscope:disbanded'].members).toBeUndefined();
      expect(holders['periscope-tier:read']).toBeUndefined();

      const patchers = bySubject(
        await ask('admin', 'rbac/who-can?verb=patch&resource=deploy'),
      );
      expect(patchers['periscope-tier:triage'].grants).toMatchObject([
        { isRestartOnly: true },
      ]);
      expect(
        patchers['periscope-tier:admin'].grants[0].isRestartOnly,
      ).toBeUndefined();
    });

    it.each([
      [
        'resource=Deployment/scale&namespace=team',
        {
          apiGroup: 'apps',
          resource: 'deployments',
          subresource: 'scale',
          namespace: 'team',
        },
        /^$/,
      ],
      ['resource=events', { apiGroup: '', resource: 'events' }, /^$/],
      [
        'resource=nodes&namespace=team',
        { apiGroup: '', resource: 'nodes' },
        /bindings in team do not count/,
      ],
      [
        'resource=ns&name=team',
        {
          apiGroup: '',
          resource: 'namespaces',
          name: 'team',
          namespace: 'team',
        },
        /^$/,
      ],
      ['resource=groups', { apiGroup: '', resource: 'groups' }, /^$/],
      [
        'resource=secrts',
        { apiGroup: '', resource: 'secrts' },
        /serves no secrts/,
      ],
    ])('understands %s', async (query, question, warning) => {
      const answer = await ask('admin', `rbac/who-can?verb=get&${query}`);
      expect(answer.question).toEqual({ verb: 'get', ...question });
      expect(answer.warnings.join()).toMatch(warning);
    });

    it("is partial for one who may read a namespace's RBAC only", async () => {
      const answer = await ask(
        'reader',
        'rbac/who-can?verb=get&resource=secrets&name=tls&namespace=team',
      );
      expect(answer.unread).toEqual(['ClusterRole', 'ClusterRoleBinding']);
      const holders = bySubject(answer);
      expect(holders['user:default/reader'].grants).toMatchObject([
        { isUnread: true },
      ]);
      expect(Object.keys(holders['user:default/triager'].grants[0])).toEqual([
        'binding',
        'role',
      ]);
      expect(holders['periscope-tier:admin']).toBeUndefined();
    });

    it('tells a role that is missing from one that may not be read', async () => {
      const states = async (as: string, name: string, namespace: string) =>
        (
          await ask(
            as,
            `rbac/roles?kind=User&name=user:default/${name}&namespace=${namespace}`,
          )
        ).items.map(held => `${held.role.name} ${held.state}`);
      expect(await states('admin', 'triager', 'broken')).toEqual(
        expect.arrayContaining([
          'gone missing',
          'one-secret found',
          'system:basic-user found',
        ]),
      );
      expect(await states('reader', 'reader', 'team')).toEqual([
        'admin unread',
      ]);
    });
  });

  describe('the review', () => {
    const found = ({ items }) =>
      items.map(({ rule, object }) => `${rule} ${object.name}`);

    it("goes by the cluster's mode and the catalog, and leaves out Kubernetes' own objects", async () => {
      const review = await ask('admin', 'rbac/review');
      expect(review.unread).toEqual([]);
      expect(found(review)).toEqual(
        expect.arrayContaining([
          'missing-role dangling',
          'wrong-prefix one-secret',
        ]),
      );
      expect(found(review)).not.toContain('wildcard cluster-admin');
      expect(found(await ask('admin', 'rbac/review?bootstrap=true'))).toContain(
        'wildcard cluster-admin',
      );

      expect(
        (await ask('admin', 'rbac/review?namespace=team', teams)).items,
      ).toMatchObject([
        {
          rule: 'not-in-catalog',
          reason: expect.stringContaining('for Group periscope:disbanded.'),
        },
      ]);
    });

    it("is partial for one who may read a namespace's RBAC only", async () => {
      const review = await ask('reader', 'rbac/review?namespace=team');
      expect(found(review)).toEqual([
        'not-in-catalog one-secret',
        'wrong-prefix one-secret',
      ]);
      expect(review.unread).toEqual([
        'ClusterRole',
        'ClusterRoleBinding',
        'Role',
        'RoleBinding',
      ]);
    });
  });

  it.each([
    [
      'writer',
      'rbac/who-can?verb=get&resource=pods&namespace=team',
      403,
      'is write, which may not list ClusterRoleBindings, or the RoleBindings in team',
    ],
    ['reader', 'rbac/roles?kind=Group&name=red', 403, 'Name a namespace'],
    ['reader', 'rbac/review', 403, 'Name a namespace'],
    ['admin', 'rbac/who-can?resource=pods', 400, 'query.verb: expected a verb'],
    [
      'admin',
      'rbac/who-can?verb=get&resource=pods,secrets',
      400,
      'expected one resource',
    ],
    [
      'admin',
      'rbac/roles?kind=ServiceAccount&name=robot',
      400,
      'namespace/name',
    ],
    ['admin', 'rbac/review?bootstrap=maybe', 400, 'query.bootstrap'],
    [
      'admin',
      'access/matrix?namespace=../kube-system',
      400,
      "a namespace's name",
    ],
    ['admin', 'access/matrix?cursor=-1', 400, 'expected a nextCursor'],
  ])('rejects %s %s', async (as, route, status, words) => {
    const reply = await env.portal.call(as, `clusters/test/${route}`);
    expect([reply.status, reply.json.error.message]).toEqual([
      status,
      expect.stringContaining(words),
    ]);
  });

  describe(`for generated roles and bindings (seed ${SEED})`, () => {
    it("who-can and a subject's roles agree with every SubjectAccessReview", async () => {
      const principals = await Promise.all([
        ...USERS.map(name => principalOf('User', name)),
        ...GROUPS.map(name => principalOf('Group', name)),
        ...NAMESPACES.flatMap(namespace =>
          ACCOUNTS.map(name =>
            principalOf('ServiceAccount', `${namespace}/${name}`),
          ),
        ),
      ]);
      const tally: Record<string, number> = {};
      const count = (what: string) => (tally[what] = (tally[what] ?? 0) + 1);

      const compare = async (question, held) => {
        const { verb, path, name, namespace } = question;
        const resource = path ?? spellResource(question);
        const [{ items }, expected] = await Promise.all([
          ask(
            'admin',
            `rbac/who-can?${queryOf({ verb, resource, name, namespace })}`,
          ),
          Promise.all(principals.map(who => isAllowed(who, question))),
        ]);
        const grantsOf = who =>
          items
            .filter(({ subject }) => isAmong(subject, who))
            .flatMap(({ subject, grants }) =>
              grants.map(grant => ({ ...grant, subject })),
            );
        const byWhoCan = principals.map(who =>
          grantsOf(who).some(grant => !grant.resourceNames),
        );
        const rulesHere = held.map(roles =>
          roles
            .filter(({ bindings }) =>
              bindings.some(b => !b.namespace || b.namespace === namespace),
            )
            .flatMap(({ rules }) => rules),
        );
        const byRoles = rulesHere.map(
          rules => reachOf(rules, question) === 'all',
        );
        expect({ question, byWhoCan, byRoles }).toEqual({
          question,
          byWhoCan: expected,
          byRoles: expected,
        });

        // A grant that lists names must hold for them.
        for (const who of principals) {
          const [only] = grantsOf(who).flatMap(
            grant => grant.resourceNames ?? [],
          );
          expect(
            !only || (await isAllowed(who, { ...question, name: only })),
          ).toBe(true);
          count(only ? 'for some names' : 'for no names');
        }

        principals.forEach((who, i) => {
          count(expected[i] ? 'allowed' : 'denied');
          for (const [field, value] of SPECIAL_VALUES) {
            const rest = rulesHere[i].map(rule => ({
              ...rule,
              [field]: rule[field].map(v => (v === value ? 'nothing' : v)),
            }));
            if (expected[i] && reachOf(rest, question) !== 'all') {
              count(`${field} ${value}`);
            }
          }
          const [sole, ...others] = grantsOf(who).filter(
            grant => !grant.resourceNames,
          );
          if (sole && others.length === 0) {
            count(path ? 'path' : `${sole.binding.kind} to ${sole.role.kind}`);
            count(`${who.kind} as ${sole.subject.kind}`);
            count(sole.role.name === 'sum' ? 'aggregated' : 'plain');
            count(question.subresource ? 'subresource' : 'whole');
          }
        });
      };

      const worlds = await fc.sample(rbacObjects, {
        seed: SEED,
        numRuns: ROUNDS,
        unbiased: true,
      });
      for (const [round, objects] of worlds.entries()) {
        await install(objects, round);
        const held = await Promise.all(
          principals.map(
            async ({ kind, name }) =>
              (await ask('admin', `rbac/roles?${queryOf({ kind, name })}`))
                .items,
          ),
        );
        held.flat().forEach(({ state }) => count(state));
        for (const question of await fc.sample(accessQuestion, {
          seed: SEED + round,
          numRuns: QUESTIONS,
          unbiased: true,
        })) {
          await compare(question, held);
        }
      }

      // So that agreement is not for want of cases: each of these was somewhere the only reason for a yes.
      expect(tally.allowed + tally.denied).toBe(
        ROUNDS * QUESTIONS * principals.length,
      );
      expect(Math.min(tally.allowed, tally.denied)).toBeGreaterThan(300);
      expect(Object.keys(tally)).toEqual(
        expect.arrayContaining([
          'RoleBinding to Role',
          'RoleBinding to ClusterRole',
          'ClusterRoleBinding to ClusterRole',
          'ServiceAccount as ServiceAccount',
          'ServiceAccount as Group',
          'ServiceAccount as User',
          'aggregated',
          'subresource',
          'path',
          'for some names',
          'missing',
          ...SPECIAL_VALUES.map(pair => pair.join(' ')),
        ]),
      );
    }, 600_000);
  });
});
