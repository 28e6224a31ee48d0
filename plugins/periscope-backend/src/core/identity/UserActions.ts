import {
  ActionsRegistryActionOptions,
  ActionsRegistryService,
} from '@backstage/backend-plugin-api/alpha';
import type { AnyZodObject, z } from 'zod/v3';
import { Caller, Callers } from './Callers';

/** Something that a user asked for, and that ended in an error. */
export interface FailedRequest {
  caller: Caller;
  error: unknown;
  /** A route's path, or an action's id. */
  name: string;
  cluster?: string;
}

/** Has no `visibilityPermission`, with which Backstage would deny a user with no reason and no record. */
type UserAction<Input extends AnyZodObject, Output extends AnyZodObject> = Omit<
  ActionsRegistryActionOptions<Input, Output>,
  'action' | 'visibilityPermission'
> & {
  run(caller: Caller, input: z.infer<Input>): Promise<z.infer<Output>>;
};

/** Backstage actions, for software templates and MCP clients, that run as the user whose credentials they get. */
export class UserActions {
  constructor(
    private readonly registry: ActionsRegistryService,
    private readonly callers: Callers,
    private readonly onFailure: (failed: FailedRequest) => Promise<void>,
  ) {}

  register<Input extends AnyZodObject, Output extends AnyZodObject>({
    run,
    ...options
  }: UserAction<Input, Output>): void {
    const name = `periscope:${options.name}`;
    this.registry.register<AnyZodObject, AnyZodObject>({
      ...options,
      action: async ({ credentials, input }) => {
        const caller = await this.callers.fromCredentials(credentials);
        try {
          return { output: await run(caller, input) };
        } catch (error) {
          await this.onFailure({ caller, error, name, cluster: input.cluster });
          throw error;
        }
      },
    });
  }
}
