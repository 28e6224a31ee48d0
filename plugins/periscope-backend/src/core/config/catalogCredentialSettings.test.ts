import { parseInput } from '../util/parseInput';
import { catalogCredentialSettings } from './catalogCredentialSettings';

const read = (entry: object) =>
  parseInput(
    catalogCredentialSettings,
    { locations: ['gcp-gke:*'], ...entry },
    'entry',
  );
const withServer = (server: string) =>
  read({ backend: 'token', token: 'a', servers: [server] });

describe('an address range in servers', () => {
  it.each([
    ['172.16.0.0/20', 'https://172.16.0.0', true],
    ['172.16.0.0/20', 'https://172.16.15.255:443/', true],
    ['172.16.0.0/20', 'https://172.16.16.0', false],
    ['172.16.0.0/20', 'https://172.15.255.255', false],
    ['172.16.0.0/20', 'https://172.16.0.2:6443', false],
    ['172.16.0.0/20', 'https://172.16.0.2/k8s', false],
    ['172.16.0.0/20', 'https://172.16.0.2.example.com', false],
    ['172.16.0.0/20', 'https://[::ffff:172.16.0.2]', false],
    ['10.0.0.0/8', 'https://010.0.0.1', false],
    ['10.8.0.7/32:6443', 'https://10.8.0.7:6443', true],
    ['10.8.0.7/32:6443', 'https://10.8.0.7', false],
    ['fd20:1::/48', 'https://[FD20:1:0:ffff::1]', true],
    ['fd20:1::/48', 'https://[fd20:1:0:1:2:3:4:5]', true],
    ['fd20:1::/48', 'https://[fd20:1:1::]', false],
    ['fd20:1::/48', 'https://[::fd20:1]', false],
    ['fd20:1::/48:6443', 'https://[fd20:1::2]:6443', true],
    ['::/96', 'https://0.0.0.1', false],
    // With a scheme it is one server with a path prefix, as it has always been.
    ['https://10.0.0.0/8', 'https://10.0.0.1', false],
    ['https://10.0.0.0/8', 'https://10.0.0.0/8', true],
  ])('%s takes %s: %s', (range, server, expected) => {
    expect(withServer(range).listsServer(new URL(server))).toBe(expected);
  });

  it('counts as a wildcard', () => {
    expect(
      withServer('10.8.0.7/32').namesServer(new URL('https://10.8.0.7')),
    ).toBe(false);
  });

  it.each([
    ['0.0.0.0/0', 'prefix length from 8 to 32'],
    ['10.0.0.0/33', 'prefix length from 8 to 32'],
    ['::/0', 'prefix length from 16 to 128'],
    ['10.1.2.3/8', '10.1.2.3 is not the first address'],
    ['10.1/16', 'expected an address range'],
    ['010.0.0.0/8', 'expected an address range'],
    ['300.0.0.0/8', 'expected an address range'],
    ['10.0.0.0/8:70000', 'expected an address range'],
    ['[fd20::]/48', 'expected an address range'],
  ])('rejects %s', (range, message) => {
    expect(() => withServer(range)).toThrow(message);
  });
});

describe("a cloud provider's locations", () => {
  it.each([
    ['gcp-gke:*', 'gcp-gke:europe-west1-b', true],
    ['gcp-gke:*', 'url:https://example.com/gcp-gke:a', false],
    ['gcp-gke:europe-west1', 'gcp-gke:europe-west10', false],
    ['aws-eks:111122223333', 'aws-eks:111122223333/eu-west-1', true],
  ])('%s takes %s: %s', (listed, location, expected) => {
    const entry = read({ backend: 'agent', names: ['a'], locations: [listed] });
    expect(entry.listsLocation(location)).toBe(expected);
  });

  it('are the only ones with a wildcard', () => {
    expect(() =>
      read({ backend: 'agent', names: ['a'], locations: ['url:*'] }),
    ).toThrow('expected type:target');
  });
});

describe('an eks entry', () => {
  const servers = ['https://a.example.com'];
  it.each([
    [{ accounts: ['111122223333'] }, 'give either regions or region'],
    [{ accounts: [11112222333], region: 'eu-west-1' }, 'Quote them'],
    [
      { region: 'eu-west-1' },
      'give either accounts and regions, or region and servers',
    ],
    [{ regions: ['eu-west-1'], servers }, 'give either accounts and regions'],
    [
      {
        region: 'eu-west-1',
        servers,
        assumeRole: 'arn:aws:iam::{account}:role/a',
      },
      'needs accounts',
    ],
  ])('may not be %j', (keys, message) => {
    expect(() => read({ backend: 'eks', ...keys })).toThrow(message);
  });
});
