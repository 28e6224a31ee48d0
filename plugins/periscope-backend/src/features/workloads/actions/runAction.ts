import { InputError, NotFoundError } from '@backstage/errors';
import {
  ActionInputs,
  ActionName,
  ActionResult,
  Json,
  ObjectRef,
  toError,
} from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { RequestContext } from '../../../core/gateway';
import { reasonText, withReason } from '../../../core/identity/reasons';
import { statusOf } from '../../../core/util/HttpError';
import { parseInSlices } from '../../../core/util/json/parseInSlices';
import { knownKeys, parseInput } from '../../../core/util/parseInput';
import { apiGroupOf, objectKeys } from '../object/objectKeys';
import { Target } from '../object/Target';
import { Action, appliesTo, Plan } from './Action';
import { ACTIONS } from './index';

const MAX_BODY_BYTES = 16 * 1024;
const MAX_OBJECT_VALUES = 1_000_000;

export function actionBody(name: ActionName): z.ZodType {
  const { kinds } = ACTIONS[name];
  const kind = kinds === 'any' ? objectKeys.kind : z.enum(kinds);
  return knownKeys({
    ...objectKeys,
    kind,
    reason: reasonText.optional(),
    ...(ACTIONS[name].input as z.ZodRawShape),
  });
}

export async function runAction(
  context: RequestContext,
  name: string,
  readBody: (maxBytes: number) => Promise<unknown>,
): Promise<ActionResult> {
  if (!Object.hasOwn(ACTIONS, name)) {
    throw new NotFoundError(
      `There is no action "${name}". There are: ${Object.keys(ACTIONS).join(', ')}.`,
    );
  }
  const { maxBodyBytes } = ACTIONS[name as ActionName];
  // A small body is read first, so that a denial's record names the object.
  if (maxBodyBytes) {
    const attempt = { verb: name, dryRun: false };
    await context.gateway.admit(
      context.caller,
      context.cluster,
      ['read', 'write'],
      attempt,
    );
  }
  const body = await readBody(maxBodyBytes ?? MAX_BODY_BYTES);
  return run(context, name as ActionName, body);
}

/** Each attempt leaves one record under the action's own verb, whether or not it gets as far as its call. */
async function run<Name extends ActionName>(
  given: RequestContext,
  name: Name,
  body: unknown,
): Promise<ActionResult> {
  const action: Action<ActionInputs[Name]> = ACTIONS[name];
  const input = parseInput(
    actionBody(name),
    body,
    'body',
  ) as ActionInputs[Name] &
    ObjectRef & { entityRef?: string; dryRun?: boolean; reason?: string };
  const context = { ...given, caller: withReason(given.caller, input.reason) };
  const verb = action.verb?.(input) ?? name;

  let target: Target;
  let plan: Plan;
  try {
    target = await Target.find(context, input);
    if (!appliesTo(action, target)) {
      throw new InputError(
        `body.apiGroup: ${name} is for Kubernetes' own ${input.kind}`,
      );
    }
    plan = await action.plan(target, input);
  } catch (error) {
    const { namespace, entityRef: entityHint, dryRun = false } = input;
    const attempt = {
      verb,
      apiGroup: apiGroupOf(input),
      kind: input.kind,
      namespace,
      name: input.name,
      entityHint,
      dryRun,
    };
    const outcome = statusOf(error) === 403 ? 'denied' : 'failure';
    await context.gateway.recordUnsent(
      context.caller,
      context.cluster,
      attempt,
      {
        outcome,
        reason: toError(error).message,
      },
    );
    throw error;
  }
  const bytes = await target.bytes({ ...plan.call, action: verb });
  const parse = (): Promise<Json> =>
    parseInSlices(String(bytes), MAX_OBJECT_VALUES);
  return {
    requestId: context.caller.requestId,
    ...(await plan.result?.({ bytes, parse })),
  };
}
