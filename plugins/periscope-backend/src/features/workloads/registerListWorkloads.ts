import { Gateway } from '../../core/gateway';
import { UserActions } from '../../core/identity/UserActions';
import { Listings } from './Listings';
import { listWorkloads } from './listWorkloads';

export function registerListWorkloads(
  actions: UserActions,
  { gateway, listings }: { gateway: Gateway; listings: Listings },
): void {
  actions.register({
    name: 'list-workloads',
    title: "List a service's Kubernetes workloads",
    description:
      "Lists a catalog entity's Deployments, pods, Services and other Kubernetes objects on each of its clusters, " +
      'with their status and health, as far as the calling user may see them. ' +
      "A cluster that denies access or does not answer does not fail the action: check each cluster's status " +
      'before you take an empty list to mean that nothing runs there.',
    attributes: { readOnly: true, destructive: false, idempotent: true },
    schema: {
      input: z =>
        z
          .object({
            entityRef: z
              .string()
              .describe('The service, such as component:default/checkout'),
          })
          .strict(),
      output: z =>
        z.object({
          clusters: z.array(
            z.object({
              name: z.string().describe('The other actions take it as cluster'),
              status: z.enum(['ok', 'denied', 'unreachable']),
              message: z
                .string()
                .optional()
                .describe('The cause and the remedy, unless the status is ok'),
              tier: z.string().nullable().describe("The user's tier there"),
              deniedKinds: z
                .array(z.string())
                .describe('Kinds that the user may not list'),
              truncatedKinds: z
                .array(z.string())
                .describe('Kinds with more objects than are given'),
              failedKinds: z
                .array(z.object({ kind: z.string(), message: z.string() }))
                .describe('Custom kinds that the cluster could not list'),
              items: z.array(
                z.object({
                  apiVersion: z.string(),
                  kind: z.string(),
                  namespace: z.string(),
                  name: z.string(),
                  status: z
                    .string()
                    .describe('As kubectl prints it: Running, 2/3'),
                  health: z.enum(['healthy', 'progressing', 'failing', 'idle']),
                  createdAt: z.string(),
                  columns: z
                    .record(z.string())
                    .describe('What kubectl get -o wide prints'),
                  owner: z
                    .object({ kind: z.string(), name: z.string() })
                    .optional(),
                }),
              ),
            }),
          ),
        }),
    },
    run: async (caller, { entityRef }) =>
      listWorkloads(
        gateway,
        caller,
        await listings.plan(caller, { entityRef }),
      ),
  });
}
