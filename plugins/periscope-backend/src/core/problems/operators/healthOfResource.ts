import { type JsonMap, textAt } from '@periscope/plugin-periscope-common';
import { argoRollouts } from './argoRollouts';
import { certManager } from './certManager';
import { cloudNativePg } from './cloudNativePg';
import { healthByConventions } from './conventions';
import { externalSecrets } from './externalSecrets';
import { flagger } from './flagger';
import { flux } from './flux';
import { gatewayApi } from './gatewayApi';
import { keda } from './keda';
import { knative } from './knative';
import { openShift } from './openShift';
import { rabbitMq } from './rabbitMq';
import { sealedSecrets } from './sealedSecrets';
import { strimzi } from './strimzi';
import type { KindRule, ResourceHealth } from './types';

const MAX_REASON_LENGTH = 200;
const MAX_MESSAGE_LENGTH = 2000;
const RFC_3339 =
  /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)$/;

export const KIND_RULES: KindRule[] = [
  argoRollouts,
  certManager,
  cloudNativePg,
  externalSecrets,
  flagger,
  flux,
  gatewayApi,
  keda,
  knative,
  openShift,
  rabbitMq,
  sealedSecrets,
  strimzi,
].flat();

/** Judges a custom resource by its operator's rule, or else by the conventions. Its spec and status may have any shape. */
export function healthOfResource(object: JsonMap): ResourceHealth {
  const apiGroup = textAt(object, 'apiVersion')?.split('/', 1)[0];
  const kind = textAt(object, 'kind') ?? '';
  const rule = KIND_RULES.find(
    candidate =>
      candidate.apiGroup === apiGroup && candidate.kinds.includes(kind),
  );
  const { reason, message, since, ...health } = rule
    ? rule.health(object)
    : healthByConventions(object);
  return {
    ...health,
    ...(reason && { reason: reason.slice(0, MAX_REASON_LENGTH) }),
    ...(message && { message: message.slice(0, MAX_MESSAGE_LENGTH) }),
    ...(since &&
      RFC_3339.test(since) &&
      !Number.isNaN(Date.parse(since)) && { since }),
  };
}
