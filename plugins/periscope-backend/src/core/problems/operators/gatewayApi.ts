import {
  type JsonMap,
  mapsAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import { healthByConventions } from './conventions';
import {
  conditionIn,
  conditionsIn,
  isBehind,
  isProblem,
  NOT_OBSERVED,
  verdict,
} from './status';
import type { KindRule, ResourceHealth } from './types';
import { stateNamedBy } from './words';

/** The API allows 32 parents and 64 listeners. */
const MAX_PARTS = 64;

const ADVICE = new Map<string | undefined, string>([
  [
    'NotAllowedByListeners',
    "Allow this route's namespace and kind in the listener's allowedRoutes.",
  ],
  [
    'NoMatchingListenerHostname',
    "Use a hostname that matches one of the Gateway's listeners.",
  ],
  [
    'NoMatchingParent',
    'Check the sectionName and the port in spec.parentRefs.',
  ],
  [
    'BackendNotFound',
    'Create the backend, or correct its name in backendRefs.',
  ],
  [
    'RefNotPermitted',
    'Add a ReferenceGrant in the namespace of the object that is referred to.',
  ],
  [
    'InvalidCertificateRef',
    "Check that the listener's certificateRefs name a TLS Secret that exists.",
  ],
]);

function nameOf(part: JsonMap, ...keys: string[]): string {
  return textAt(part, ...keys, 'name')?.slice(0, 253) ?? 'with no name';
}

function gateway(object: JsonMap): ResourceHealth {
  const health = healthByConventions(object);
  if (health === NOT_OBSERVED) return health;
  const listeners = mapsAt(object, 'status', 'listeners').slice(0, MAX_PARTS);
  const faults = listeners.flatMap(listener => {
    const fault = [
      conditionIn(listener, 'Conflicted', true),
      ...['ResolvedRefs', 'Accepted', 'Programmed'].map(type =>
        conditionIn(listener, type, false),
      ),
    ].find(
      condition =>
        condition && stateNamedBy(condition.reason) !== 'progressing',
    );
    return fault ? [{ fault, name: nameOf(listener) }] : [];
  });
  if (faults.length === 0) {
    // A Gateway that is only accepted carries no traffic yet.
    const programmed = ['Programmed', 'Ready'].some(type =>
      conditionIn(object.status, type, true),
    );
    if (health.state === 'healthy' && !programmed)
      return verdict('progressing');
    return health;
  }
  const [{ fault, name }] = faults;
  const down = faults.length === listeners.length || health.state === 'failing';
  return verdict(down ? 'failing' : 'degraded', fault, {
    phrase: `cannot use its listener ${name}`,
    advice: ADVICE.get(fault.reason),
  });
}

function healthAtParent(object: JsonMap, parent: JsonMap): ResourceHealth {
  if (
    conditionsIn(parent).some(
      c => c.type === 'Accepted' && isBehind(object, c.observedGeneration),
    )
  ) {
    return NOT_OBSERVED;
  }
  const rejected = conditionIn(parent, 'Accepted', false);
  if (rejected && stateNamedBy(rejected.reason) !== 'progressing') {
    return verdict('failing', rejected, {
      phrase: `was not accepted by its parent ${nameOf(parent, 'parentRef')}`,
      advice: ADVICE.get(rejected.reason),
    });
  }
  const unresolved = conditionIn(parent, 'ResolvedRefs', false);
  if (unresolved) {
    return verdict('failing', unresolved, {
      phrase: 'refers to a backend that it cannot use',
      advice: ADVICE.get(unresolved.reason),
    });
  }
  const partial = conditionIn(parent, 'PartiallyInvalid', true);
  if (partial)
    return verdict('degraded', partial, {
      phrase: 'has rules that are not valid',
    });
  const accepted = conditionIn(parent, 'Accepted', true);
  return verdict(accepted ? 'healthy' : 'progressing', accepted ?? rejected);
}

function route(object: JsonMap): ResourceHealth {
  const parents = mapsAt(object, 'status', 'parents').slice(0, MAX_PARTS);
  if (parents.length === 0) {
    if (mapsAt(object, 'spec', 'parentRefs').length === 0)
      return { state: 'unknown' };
    // No controller writes a status for a parent that does not exist.
    return {
      state: 'failing',
      phrase: 'is not attached to any Gateway',
      advice:
        'Check that spec.parentRefs names a Gateway that exists, and that its controller is running.',
      mayBeStarting: true,
    };
  }
  // Controllers can leave behind the entry of a parent that the route has left.
  const current = parents
    .map(parent => healthAtParent(object, parent))
    .filter(health => health !== NOT_OBSERVED);
  const problem = current.find(isProblem);
  if (!problem)
    return (
      current.find(health => health.state !== 'healthy') ??
      current[0] ??
      NOT_OBSERVED
    );
  return current.some(health => health.state === 'healthy')
    ? { ...problem, state: 'degraded' }
    : problem;
}

const apiGroup = 'gateway.networking.k8s.io';

export const gatewayApi: KindRule[] = [
  { apiGroup, kinds: ['Gateway'], health: gateway },
  {
    apiGroup,
    kinds: ['HTTPRoute', 'GRPCRoute', 'TLSRoute', 'TCPRoute', 'UDPRoute'],
    health: route,
  },
];
