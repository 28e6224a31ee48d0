import { mockServices } from '@backstage/backend-test-utils';
import { repoPath } from '@periscope/sandbox';
import { load } from 'js-yaml';
import { readFileSync } from 'node:fs';
import { RULE } from '../../__testUtils__/elevation';
import { readSettings } from './readSettings';

const CLUSTER = {
  name: 'test',
  backend: 'token',
  server: 'https://test.example.com',
  token: 'abc',
};

const read = (elevation, cluster = CLUSTER) =>
  readSettings(
    mockServices.rootConfig({
      data: {
        periscope: {
          authorization: { mode: 'tier' },
          clusters: [cluster],
          ...(elevation && { elevation }),
        },
      },
    }),
  ).elevation;
const withRule = more =>
  JSON.parse(JSON.stringify({ rules: [{ ...RULE, ...more }] }));

describe('periscope.elevation', () => {
  it('is off unless it is there', () => {
    expect(read(undefined)).toEqual({
      rules: [],
      lapseSeconds: 3600,
      pagePath: '/periscope',
    });
  });

  it("reads the demo's rule", () => {
    const { periscope } = load(
      readFileSync(repoPath('app-config.yaml'), 'utf8'),
    );
    expect(
      read(periscope.elevation, { ...CLUSTER, name: 'prod' }).rules,
    ).toEqual([
      {
        groups: ['group:default/engineering'],
        clusters: ['prod'],
        maxTier: 'write',
        maxSeconds: 3600,
        approvers: ['group:default/sre-platform'],
      },
    ]);
  });

  it.each([
    [{ rule: [] }, 'periscope.elevation: unknown key rule (allowed: rules,'],
    [
      { rules: [], lapseMinutes: 0 },
      'lapseMinutes: expected a number of minutes',
    ],
    [{ rules: [], pagePath: '//example.com' }, 'pagePath: expected a path'],
    [withRule({ approver: [] }), 'rules[0]: unknown key approver'],
    [withRule({ approvers: undefined }), 'rules[0].approvers: '],
    [withRule({ approvers: [] }), 'approvers: expected at least one group'],
    [withRule({ groups: ['user:default/a'] }), 'groups[0]: expected a group'],
    [withRule({ maxTier: 'root' }), 'maxTier: Invalid option'],
    [
      withRule({ maxMinutes: '1h' }),
      'maxMinutes: expected a number of minutes',
    ],
    [withRule({ maxMinutes: 20_000 }), 'to a week'],
    [withRule({ clusters: ['prod-*'] }), "expected a cluster's name, or '*'"],
    [withRule({ clusters: ['tset'] }), 'has no cluster named tset'],
  ])('rejects %j', (elevation, message) => {
    expect(() => read(elevation)).toThrow(message);
  });

  it('rejects a rule for a cluster without tiers', () => {
    expect(() =>
      read(withRule({}), { ...CLUSTER, authorization: { mode: 'raw' } }),
    ).toThrow('rules[0].clusters: test is in raw mode');
  });
});
