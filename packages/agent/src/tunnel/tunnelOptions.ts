import { parseArgs } from 'node:util';
import { SERVICE_ACCOUNT_DIR } from '../cluster/ApiServer';
import { Identities } from './IdentityRule';

const TIERS = ['read', 'triage', 'write', 'maintain', 'admin'];
const DAY_MS = 86_400_000;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

export const TUNNEL_USAGE = `Usage: periscope-agent tunnel --portal URL --cluster NAME [OPTIONS]

Dials out to Periscope, and carries its calls to this cluster's API server.

  --portal URL            Backstage's backend.baseUrl. It must be https, except on loopback.
  --cluster NAME          The cluster's name in Periscope.
  --tiers LIST            The tiers that the portal may use here, with commas between them (none).
  --group-prefix PREFIX   Also pass groups that begin with this (none).
  --shared                Act as the ServiceAccount itself, for a portal in shared mode.
  --secret NAME           The Secret with the enrolment token and the keys (periscope-agent).
  --rotate-days DAYS      How old a key may grow (30).
  --readers SELECTOR      The labels of the node log readers' pods, in this namespace (none).
  --readers-dir DIR       Their ca.crt, and a token for them (/etc/periscope/readers).
  --health-dir DIR        Where to keep the files "alive" and "ready" (nowhere).
  --account-dir DIR       The ServiceAccount's token, ca.crt and namespace (the pod's).

HTTPS_PROXY and NO_PROXY apply to the portal, and NODE_EXTRA_CA_CERTS adds a CA certificate for it.
`;

export interface TunnelOptions {
  pluginUrl: string;
  cluster: string;
  identities: Identities;
  secret: string;
  rotateAfterMs: number;
  readers?: { selector: string; dir: string };
  healthDir?: string;
  accountDir: string;
}

export function tunnelOptions(args: string[]): TunnelOptions {
  const { values } = parseArgs({
    args,
    options: {
      portal: { type: 'string', default: '' },
      cluster: { type: 'string', default: '' },
      tiers: { type: 'string', default: '' },
      'group-prefix': { type: 'string' },
      shared: { type: 'boolean', default: false },
      secret: { type: 'string', default: 'periscope-agent' },
      'rotate-days': { type: 'string', default: '30' },
      readers: { type: 'string' },
      'readers-dir': { type: 'string', default: '/etc/periscope/readers' },
      'health-dir': { type: 'string' },
      'account-dir': { type: 'string', default: SERVICE_ACCOUNT_DIR },
    },
  });
  const { cluster, shared: isShared, 'group-prefix': groupPrefix } = values;
  if (!/^[\w.-]{1,63}$/.test(cluster)) {
    throw new Error("--cluster takes the cluster's name in Periscope");
  }
  const tiers = values.tiers.split(',').filter(Boolean);
  const unknown = tiers.find(tier => !TIERS.includes(tier));
  if (unknown) {
    throw new Error(`--tiers takes ${TIERS.join(', ')}, not "${unknown}"`);
  }
  if (isShared === (tiers.length > 0 || Boolean(groupPrefix))) {
    throw new Error('Give --tiers, --group-prefix or both; or else --shared');
  }
  const days = Number(values['rotate-days']);
  if (!(days > 0 && days <= 3650)) {
    throw new Error('--rotate-days takes a number above 0, and up to 3650');
  }
  return {
    pluginUrl: pluginUrlOf(values.portal),
    cluster,
    identities: { isShared, tiers, groupPrefix },
    secret: values.secret,
    rotateAfterMs: days * DAY_MS,
    readers: values.readers
      ? { selector: values.readers, dir: values['readers-dir'] }
      : undefined,
    healthDir: values['health-dir'],
    accountDir: values['account-dir'],
  };
}

function pluginUrlOf(portal: string): string {
  const url = URL.parse(portal);
  if (!url || url.username || url.password || url.search || url.hash) {
    throw new Error(
      '--portal takes a URL such as https://backstage.example.com, with no user or query',
    );
  }
  // An attacker who could impersonate the portal would control the cluster.
  if (
    url.protocol !== 'https:' &&
    !(url.protocol === 'http:' && LOOPBACK.test(url.hostname))
  ) {
    throw new Error('--portal must be https, except on loopback');
  }
  return `${url.origin}${url.pathname.replace(/(\/api\/periscope)?\/*$/, '')}/api/periscope`;
}
