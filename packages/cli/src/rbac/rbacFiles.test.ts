import { readManifest } from '@periscope/plugin-periscope-common';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runInProcess } from '../__testUtils__/runInProcess';

/** The cases that need no cluster. The backend's tests run the rest against a real one. */
describe('periscope rbac', () => {
  let dir;
  beforeAll(async () => {
    dir = await mkdtemp(join(tmpdir(), 'periscope-rbac-'));
  });
  afterAll(() => rm(dir, { recursive: true }));

  async function rbac(line, content) {
    const file = join(dir, 'file.yaml');
    await writeFile(file, content);
    const { code, ...output } = await runInProcess([
      'rbac',
      ...line.split(' '),
      file,
    ]);
    const [stdout, stderr] = [output.stdout, output.stderr].map(text =>
      text.replaceAll(`${dir}/`, ''),
    );
    return { code, stdout, stderr };
  }
  const intent = (...grants) =>
    `name: teams\ngrants:\n${grants.map(grant => `  - { ${grant} }\n`).join('')}`;
  const GRANTS = [
    'group: Shop-Team, tier: write, namespaces: [shop, billing]',
    'group: "group:partners/support", role: view, cluster: true',
    'group: shop-team, role: Role/deployer, namespaces: shop',
  ];

  it('generates bindings on the prefixed groups, an impersonator for exactly those, and the setting', async () => {
    const { code, stdout } = await rbac('generate', intent(...GRANTS));
    const objects = readManifest(stdout).documents.map(({ object }) => object);
    expect(code).toBe(0);
    expect(stdout).toContain(
      '#     forwardedGroups:\n#     - partners/support\n#     - shop-team\n',
    );
    expect(objects[0].rules[1].resourceNames).toEqual([
      'periscope:partners/support',
      'periscope:shop-team',
    ]);
    expect(
      objects
        .slice(1)
        .map(({ metadata, roleRef, subjects }) =>
          [
            metadata.namespace ?? '*',
            metadata.name,
            `${roleRef.kind}/${roleRef.name}`,
            subjects.map(({ name }) => name),
          ].join(' '),
        ),
    ).toEqual([
      '* periscope-impersonator:teams ClusterRole/periscope-impersonator:teams periscope-bridge',
      '* periscope:teams:partners~support ClusterRole/view periscope:partners/support',
      'billing periscope:teams:shop-team ClusterRole/edit periscope:shop-team',
      'shop periscope:teams:shop-team:Role~deployer Role/deployer periscope:shop-team',
      'shop periscope:teams:shop-team:edit ClusterRole/edit periscope:shop-team',
    ]);
  });

  it('prints the same bytes, whatever the order, the repeats and the encoding', async () => {
    const other = intent(...GRANTS.toReversed(), GRANTS[0]);
    expect(
      await rbac(
        'generate',
        Buffer.from(`\uFEFF---\n${other}`.replaceAll('\n', '\r\n'), 'utf16le'),
      ),
    ).toEqual(await rbac('generate', intent(...GRANTS)));
  });

  it('makes no impersonator and no setting for no groups, since empty lists would mean all', async () => {
    const { stdout } = await rbac('generate --json', 'name: a\ngrants: []');
    expect(JSON.parse(stdout)).toEqual({ items: [] });
  });

  const grant = (...lines) => `name: a\ngrants:\n- ${lines.join('\n  ')}\n`;
  const OK = ['group: a', 'tier: read', 'cluster: true'];
  // prettier-ignore
  it.each([
    [grant(...OK.slice(1), 'group: system:masters'), ':5: group: system:masters is reserved'],
    [grant('group: group:System:nodes', ...OK.slice(1)), ':3: group: group:System:nodes is reserved'],
    [grant('group: periscope:a', ...OK.slice(1)), ':3: group: expected one Backstage group'],
    [grant('group: no', ...OK.slice(1)), ':3: group: it is read as false. Put it in quotes'],
    [grant('group: a', 'tier: owner', 'cluster: true'), ':4: tier: expected one of read, triage'],
    [grant('group: a', 'tier: read'), ':3: grants: give exactly one of namespaces, namespaceSelector, cluster'],
    [grant(...OK, 'role: view'), ':3: grants: give exactly one of tier, role'],
    [grant(...OK, 'namespace: shop'), ':6: namespace: there is no such key'],
    [grant('group: a', 'tier: read', 'namespaces: []'), ':5: namespaces: the list is empty'],
    [grant('group: a', 'tier: read', 'namespaces:'), ':5: namespaces: it is missing'],
    [grant('group: a', 'tier: read', 'namespaces:', '- shop', '- "*"'), ":7: namespaces: expected a namespace's name"],
    [grant('group: a', 'tier: read', 'namespaceSelector: ""'), ':5: namespaceSelector: "" is not a label selector'],
    [grant('group: a', 'tier: read', 'namespaceSelector: team=a'), ':5: a namespaceSelector needs a cluster'],
    [grant('group: a', 'role: Role/x', 'cluster: true'), ':4: role: a Role can be bound only in its namespace'],
    [`${grant(...OK)}groupPrefix: "system:"`, ':6: groupPrefix: system: and periscope-tier: are reserved'],
    [`${grant('group: bridge', ...OK.slice(1))}groupPrefix: periscope-`, ':3: with its prefix the group is periscope-bridge'],
    [`${grant(...OK)}bridge:\n  group: system:authenticated`, ":7: group: system:authenticated is one of Kubernetes' own"],
    [`${grant(...OK)}expect:\n- group: a\n  cannot: [get pods,\n    read pods]`, ':9: cannot: read is not a verb'],
    [`${grant(...OK)}grants: []`, ':6: this key is repeated'],
    [`${grant(...OK)}---\nname: b`, ':7: an intent file has one document'],
    [`${grant(...OK)}expect:\n- group: a\n  cannot: delete *`, ':8: cannot: a * would only ask'],
    [`${grant(...OK)}bridge:\n  group: periscope-tier:read`, ':7: group: users are sent in this group'],
    ['name: a\ngrants:\n\t- group: a', ':3: YAML cannot be indented with tabs'],
    ['# Teams\nname: a', ':2: grants: it is missing'],
    ['grants: []', ':1: name: it is missing'],
    ['', ': it is empty'],
  ])('names a mistake with its line (%#)', async (content, words) => {
    expect(await rbac('generate', content)).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(`file.yaml${words}`),
    });
  });

  it.each([
    ['sync --cluster a --context b', 'Give one or the other'],
    ['sync --cluster=', '--cluster is empty'],
    ['sync --url http://127.0.0.1', 'name the cluster with --cluster'],
    ['test', 'it has no expect entries'],
    ['diff other.yaml', 'Name one intent file'],
    ['lint --cluster a', 'Give files or a cluster'],
    ['lint --skip wildcards', '--skip takes wildcard,'],
    ['lint missing.yaml', 'Cannot read missing.yaml: there is no such file'],
  ])('rejects "%s"', async (line, words) => {
    expect(await rbac(line, intent(GRANTS[0]))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(words),
    });
  });

  it('lints files, with lines, a threshold and rules left out', async () => {
    const role = `# Roles\n---\napiVersion: rbac.authorization.k8s.io/v1\nkind: Role\nmetadata: { name: it }
rules: [{ apiGroups: [''], resources: [secrets], verbs: [list] }]\n`;
    expect(await rbac('lint', role)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(
        /^file.yaml:3: medium list-secrets: Role it\n {2}list .*\n {2}Fix: /,
      ),
    });
    expect((await rbac('lint --fail-on high', role)).code).toBe(0);
    expect((await rbac('lint --skip list-secrets', role)).code).toBe(0);
    expect(
      JSON.parse((await rbac('lint --self-contained --json', role)).stdout),
    ).toMatchObject({
      items: [{ rule: 'list-secrets' }, { rule: 'unused-role' }],
    });
    expect(await rbac('lint', `${role}---\nkind: Role`)).toEqual({
      code: 2,
      stdout: expect.stringContaining('1 medium. The review is incomplete.'),
      stderr: expect.stringContaining('file.yaml:8: apiVersion is missing'),
    });
    expect((await rbac('lint', '')).code).toBe(2);
  });
});
