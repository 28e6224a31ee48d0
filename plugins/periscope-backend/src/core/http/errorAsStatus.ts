import { LoggerService } from '@backstage/backend-plugin-api';
import type { V1Status } from '@kubernetes/client-node';
import { toError } from '@periscope/plugin-periscope-common';
import { statusOf } from '../util/HttpError';
import { AsJson } from '../util/json/AsJson';

const REASON_BY_CODE: Record<number, string> = {
  400: 'BadRequest',
  401: 'Unauthorized',
  403: 'Forbidden',
  404: 'NotFound',
  405: 'MethodNotAllowed',
  413: 'RequestEntityTooLarge',
  429: 'TooManyRequests',
  502: 'ServiceUnavailable',
  503: 'ServiceUnavailable',
};

export type KubernetesStatus = Required<Omit<AsJson<V1Status>, 'details'>>;

/** One of Periscope's own errors, in the form that Kubernetes clients can read. */
export function errorAsStatus(
  thrown: unknown,
  logger: LoggerService,
): KubernetesStatus {
  const error = toError(thrown);
  const code = statusOf(error);
  if (code === 500) {
    logger.error('A call for a Kubernetes client failed', error);
  }
  return {
    apiVersion: 'v1',
    kind: 'Status',
    metadata: {},
    status: 'Failure',
    code,
    reason: REASON_BY_CODE[code] ?? 'InternalError',
    message:
      code === 500
        ? 'Periscope failed unexpectedly. The backend log has the cause.'
        : error.message,
  };
}
