import { ActionResult, Json, Tier } from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { ApiCall, ResourceAttributes } from '../../../core/gateway';
import { stringifyExact } from '../../../core/util/json/exactJson';
import { Target } from '../object/Target';

/** The single call that an action makes, and how to read its answer. */
export interface Plan {
  call: ApiCall;
  result?(answer: {
    bytes: Buffer;
    parse(): Promise<Json>;
  }): Promise<Omit<ActionResult, 'requestId'>>;
}

/** Everything that the backend knows about one workload action. `index.ts` lists them. */
export interface Action<Input> {
  /** The built-in kinds that the action applies to. */
  kinds: string[] | 'any';
  /**
   * The access review that decides whether a screen offers the action. A change to the spec asks for `update`, although
   * it is sent as a patch, because the triage tier holds `patch` only for restarts.
   */
  review: Pick<ResourceAttributes, 'verb'> & Partial<ResourceAttributes>;
  /** The lowest tier that the `periscope-rbac` chart allows to do this. */
  requiredTier(kind: string): Tier;
  /** Why the action cannot be used on this object, whatever the cluster's RBAC allows. */
  unavailable?(
    target: Target,
    object: { isMasked: boolean },
  ): string | undefined;
  /** Raises the default limit on the request body. The user is then admitted before the body is read. */
  maxBodyBytes?: number;
  /** The body's fields, besides those that name the object. */
  input: { [Key in keyof Required<Input>]: z.ZodType<Input[Key]> };
  /** The verb on its record, where that is not the action's name. */
  verb?(input: Input): string;
  /** May read, and must not write. */
  plan(target: Target, input: Input): Plan | Promise<Plan>;
}

export function appliesTo(
  { kinds }: Pick<Action<object>, 'kinds'>,
  target: Target,
): boolean {
  return kinds === 'any' || target.is(...kinds);
}

export function withBody(
  method: string,
  path: string,
  body: Json,
  contentType: string = 'application/json',
): ApiCall {
  return { method, path, contentType, body: Buffer.from(stringifyExact(body)) };
}

/** An ordinary patch, which takes no field from anyone else, as a server-side apply could. */
export function mergePatch(path: string, patch: Json): ApiCall {
  return withBody('PATCH', path, patch, 'application/merge-patch+json');
}
