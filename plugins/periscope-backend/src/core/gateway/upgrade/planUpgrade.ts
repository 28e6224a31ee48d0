import { InputError } from '@backstage/errors';
import {
  isNamespaceName,
  ShellDetails,
  UPGRADE_VERBS,
  UpgradeVerb,
} from '@periscope/plugin-periscope-common';
import { ApiCall } from '../ApiCall';
import { describeCall, resourcePath } from '../request/describeCall';
import { CHANNELS_V4, CHANNELS_V5, SPDY_TUNNEL } from './protocols';

/** The protocols in which the output and the exit code can be read, best first. */
const SHELL_PROTOCOLS = [CHANNELS_V5, CHANNELS_V4];
const PORT_FORWARD_PROTOCOLS = [SPDY_TUNNEL, CHANNELS_V4];
const SWITCHES = ['stdin', 'stdout', 'stderr', 'tty'];

/** Anything else may be a whole command line that was quoted by mistake, arguments and all. */
const PROGRAM = /^[\w./+-]{1,200}$/;

export interface PodAccess {
  verb: UpgradeVerb;
  namespace: string;
  /** If absent, the question is about any pod in the namespace. */
  pod?: string;
}

export interface UpgradePlan extends PodAccess {
  pod: string;
  call: ApiCall;
  /** What the client speaks. The cluster may speak an older version. */
  protocol: string;
  details: ShellDetails;
}

/** Reads a path with its query, and writes both out again, so that the server gets only what was understood here. */
export function planUpgrade(
  pathAndQuery: string,
  offered: string[],
): UpgradePlan {
  const [, path, search = ''] = pathAndQuery.match(/^([^?]*)(\?.*)?$/s) ?? [];
  const { target } = describeCall({ method: 'GET', path });
  const verb = UPGRADE_VERBS.find(known => known === target?.subresource);
  const { namespace = '', name: pod } = target ?? {};
  const podPath = resourcePath({
    apiGroup: '',
    apiVersion: 'v1',
    resource: 'pods',
    namespace,
    name: pod,
  });
  if (
    !verb ||
    !pod ||
    !isNamespaceName(namespace) ||
    path !== `${podPath}/${verb}`
  ) {
    throw new InputError(
      'The path must be /api/v1/namespaces/<namespace>/pods/<pod>/ and then exec, attach or portforward.',
    );
  }

  const spoken =
    verb === 'portforward' ? PORT_FORWARD_PROTOCOLS : SHELL_PROTOCOLS;
  const protocol = spoken.find(name => offered.includes(name));
  if (!protocol) {
    throw new InputError(
      `For ${verb}, offer the subprotocol ${spoken.join(' or ')}.`,
    );
  }

  const query = knownOptions(verb, new URLSearchParams(search));
  return {
    verb,
    namespace,
    pod,
    protocol,
    call: { method: 'GET', path, query, accept: '*/*' },
    details:
      verb === 'portforward'
        ? {}
        : {
            container: query.get('container') ?? undefined,
            program: query.get('command')?.match(PROGRAM)?.[0],
            tty: query.has('tty'),
          },
  };
}

function knownOptions(
  verb: UpgradeVerb,
  asked: URLSearchParams,
): URLSearchParams {
  const all = (key: string): string[][] =>
    asked.getAll(key).map(value => [key, value]);
  if (verb === 'portforward') {
    return new URLSearchParams(all('ports'));
  }
  const container = asked.get('container');
  if (container && !isNamespaceName(container)) {
    throw new InputError("container: expected a container's name.");
  }
  if (verb === 'exec' && !asked.get('command')) {
    throw new InputError(
      'Give exec a command, as in exec?command=sh&stdin=true&stdout=true&tty=true.',
    );
  }
  return new URLSearchParams([
    ...(verb === 'exec' ? all('command') : []),
    ...(container ? [['container', container]] : []),
    ...SWITCHES.filter(key => !/^(0|false)$/i.test(asked.get(key) ?? '0')).map(
      key => [key, 'true'],
    ),
  ]);
}
