import { Json, textAt } from '@periscope/plugin-periscope-common';
import { AsyncCache } from '../../util/AsyncCache';
import { isSuccess } from '../ApiCall';
import { ClusterSession } from '../ClusterSession';
import { Finding, OK, skipped } from './Finding';

const OLDEST_MINOR = 30;
const STREAM_CLOSE = 'TranslateStreamCloseWebsocketRequests';
const PORT_FORWARD = 'PortForwardWebsockets';

const METRICS_DEADLINE_MS = 10_000;
const MAX_METRICS_BYTES = 64 * 1024 * 1024;
/** Longer than the line of a gate, so that one which two chunks share is seen whole. */
const OVERLAP_LENGTH = 200;
const GATE = new RegExp(
  `^kubernetes_feature_enabled\\{name="(${STREAM_CLOSE}|${PORT_FORWARD})"[^}]*\\} ([01])$`,
  'gm',
);

export type FeatureGates = Partial<Record<string, boolean>>;

/** An API server's metrics are megabytes long, and its gates change only when it restarts. */
export function featureGateCache(): AsyncCache<FeatureGates> {
  return new AsyncCache({ maxEntries: 1000, ttlMs: 5 * 60_000 });
}

/** Warns of what will fail on this cluster because of its version or its feature gates, before a user tries it. */
export async function checkFeatures(
  session: ClusterSession,
  cache: AsyncCache<FeatureGates>,
): Promise<Finding> {
  const version = textAt(await session.probe<Json>('/version'), 'gitVersion');
  const minor = Number(version?.match(/^v1\.(\d+)/)?.[1]);
  if (minor < OLDEST_MINOR) {
    return {
      status: 'warning',
      message: `Kubernetes 1.${minor} is older than Periscope supports. Restarts by the triage tier, the protection of Periscope's credential and port-forwards do not work.`,
      fix: `Upgrade the cluster to Kubernetes 1.${OLDEST_MINOR + 1} or later.`,
    };
  }
  const { shell } = session.cluster;
  if (!shell.enabled && !shell.portForward) {
    return OK;
  }
  const gates = await cache
    .get(session.key(), () => readGates(session))
    .catch(() => undefined);
  const {
    [STREAM_CLOSE]: closes = true,
    [PORT_FORWARD]: forwards = minor !== OLDEST_MINOR,
  } = gates ?? {};
  const lacks = [
    shell.portForward &&
      !forwards && {
        message: 'Port-forwards do not work.',
        fix: `Port-forwards need ${minor === OLDEST_MINOR ? 'Kubernetes 1.31 or later, or ' : ''}the API server's feature gate ${PORT_FORWARD}.`,
      },
    shell.enabled &&
      !closes && {
        message:
          'Shells work, but a command that waits for the end of its input, as in kubectl cp to a pod, ends with an error.',
        fix: `The end of input needs the API server's feature gate ${STREAM_CLOSE}.`,
      },
  ].flatMap(lack => lack || []);
  if (lacks.length > 0) {
    return {
      status: 'warning',
      message: lacks.map(({ message }) => message).join(' '),
      fix: lacks.map(({ fix }) => fix).join(' '),
    };
  }
  return gates
    ? OK
    : skipped(
        "The version is supported. The feature gates were not checked, because the API server's /metrics could not be read.",
      );
}

/** The metrics are the only place where every supported release tells its gates. A gate that is absent is always on. */
async function readGates(session: ClusterSession): Promise<FeatureGates> {
  const { status, body } = await session.send({
    method: 'GET',
    path: '/metrics',
    accept: 'text/plain',
    signal: AbortSignal.timeout(METRICS_DEADLINE_MS),
  });
  const gates: FeatureGates = {};
  let [text, length] = ['', 0];
  for await (const chunk of body.setEncoding('latin1')) {
    length += chunk.length;
    if (!isSuccess(status) || length > MAX_METRICS_BYTES) {
      throw new Error('The metrics cannot be read');
    }
    text = text.slice(-OVERLAP_LENGTH) + chunk;
    for (const [, name, value] of text.matchAll(GATE)) {
      gates[name] = value === '1';
    }
  }
  if (length === 0) {
    throw new Error('The metrics are empty');
  }
  return gates;
}
