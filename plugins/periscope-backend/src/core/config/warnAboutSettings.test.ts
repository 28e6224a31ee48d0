import { mockServices } from '@backstage/backend-test-utils';
import { readSettings } from './readSettings';
import { warnAboutSettings } from './warnAboutSettings';

const jwt = (sub: string, iat: number) =>
  `e30.${Buffer.from(JSON.stringify({ sub, iat })).toString('base64url')}.x`;
const token = (value: string) => ({
  backend: 'token',
  server: 'https://prod.example.com',
  token: value,
});
const ROLE = 'arn:aws:iam::111122223333:role/bridge';
const eks = (assumeRole?: string) => ({
  backend: 'eks',
  arn: 'arn:aws:eks:eu-west-1:111122223333:cluster/prod',
  assumeRole,
});
const official = (cluster: object) => ({
  type: 'config',
  clusters: [{ name: 'prod', url: 'https://prod.example.com', ...cluster }],
});
const withToken = (serviceAccountToken: string) =>
  official({ authProvider: 'serviceAccount', serviceAccountToken });

describe('the warning about the official plugin', () => {
  it.each([
    ['the same token', token('hunter2'), withToken('hunter2'), true],
    [
      'another token of the same account',
      token(jwt('bridge', 1)),
      withToken(jwt('bridge', 2)),
      true,
    ],
    [
      'another account',
      token(jwt('bridge', 1)),
      withToken(jwt('viewer', 1)),
      false,
    ],
    ["the pod's AWS role", eks(), official({ authProvider: 'aws' }), true],
    [
      'the same assumed role',
      eks(ROLE),
      official({
        authProvider: 'aws',
        authMetadata: { 'kubernetes.io/aws-assume-role': ROLE },
      }),
      true,
    ],
    [
      'another role',
      eks(ROLE),
      official({ authProvider: 'aws', assumeRole: `${ROLE}-viewer` }),
      false,
    ],
    ['a role that entities choose', eks(ROLE), { type: 'catalog' }, true],
    ['clusters from the catalog', token('hunter2'), { type: 'catalog' }, false],
  ])('for %s', (_, cluster, locator, warns) => {
    const data = {
      periscope: {
        authorization: { mode: 'tier' },
        clusters: [{ name: 'prod', ...cluster }],
      },
      kubernetes: { clusterLocatorMethods: [locator] },
    };
    const config = mockServices.rootConfig({
      data: JSON.parse(JSON.stringify(data)),
    });
    const logger = mockServices.logger.mock();
    warnAboutSettings(readSettings(config), config, logger);
    const isAbout = ([message]) =>
      message.includes('same credential as the cluster prod');
    expect(logger.warn.mock.calls.map(isAbout)).toEqual(warns ? [true] : []);
    expect(String(logger.warn.mock.calls)).not.toContain('hunter2');
  });
});
