import { InputError } from '@backstage/errors';
import { Caller } from '../../core/identity/Callers';
import { reasonText } from '../../core/identity/reasons';
import { UserActions } from '../../core/identity/UserActions';
import { namespaceName, parseInput } from '../../core/util/parseInput';
import { Applies } from './Applies';
import { failureOf } from './failureOf';
import { ParsedFile, parseFileTask } from './parseFile';

export function registerApply(actions: UserActions, applies: Applies): void {
  actions.register({
    name: 'apply-manifest',
    title: 'Apply a Kubernetes manifest',
    description:
      'Applies Kubernetes YAML to one cluster with server-side apply, as the calling user and on the audit record. ' +
      'It is a dry run, which gives diffs and changes nothing, unless dryRun is false. ' +
      'Every document is checked before any is applied. If one is denied, invalid, in conflict or fails, ' +
      'the action fails with the reasons, in a dry run too; documents that were applied before a failure stay.',
    attributes: { readOnly: false, destructive: true, idempotent: true },
    schema: {
      input: z =>
        z
          .object({
            cluster: z.string().describe("The cluster's name in Periscope"),
            manifest: z
              .string()
              .describe(
                'YAML or JSON, with --- between documents. The whole input may have 100 kB',
              ),
            namespace: z
              .string()
              .optional()
              .describe('For documents that name none. Otherwise "default"'),
            dryRun: z
              .boolean()
              .default(true)
              .describe('Set it to false to change the cluster'),
            force: z
              .boolean()
              .default(false)
              .describe(
                'Takes over fields that another manager, such as Helm or another user, owns',
              ),
            reason: z
              .string()
              .optional()
              .describe('Why, for the audit record. Some clusters require it'),
            allowDelete: z
              .boolean()
              .default(false)
              .describe(
                'Lets a document that has metadata.deletionTimestamp delete its object',
              ),
          })
          .strict(),
      output: z =>
        z.object({
          dryRun: z.boolean().describe('If true, nothing was changed'),
          message: z.string().describe('How the run ended, in words'),
          requestId: z.string().describe('Finds its records in the history'),
          documents: z.array(
            z.object({
              apiVersion: z.string().nullable(),
              kind: z.string().nullable(),
              namespace: z.string().nullable(),
              name: z.string().nullable(),
              operation: z
                .enum(['create', 'update', 'unchanged', 'delete'])
                .nullable(),
              state: z
                .string()
                .describe(
                  'applied; or in a dry run, ready, or deferred if it cannot be tried until an earlier document exists',
                ),
              message: z.string().optional(),
              warnings: z.array(z.string()),
              diff: z
                .string()
                .optional()
                .describe("Live against result. A Secret's values are masked"),
            }),
          ),
        }),
    },
    async run(caller, { cluster, manifest, ...options }) {
      parseInput(
        namespaceName.optional(),
        options.namespace,
        'input.namespace',
      );
      options.reason = parseInput(
        reasonText.optional(),
        options.reason,
        'input.reason',
      );
      const report = await applies.run({
        ...{ caller, cluster, options },
        read: () => readText(caller, manifest),
        // An action is not told when its caller leaves, so the run always goes to its end.
        signal: new AbortController().signal,
        onProgress: () => {},
      });
      if (!report.ok) {
        throw failureOf(report);
      }
      return { ...report, dryRun: options.dryRun };
    },
  });
}

async function readText(caller: Caller, text: string): Promise<ParsedFile> {
  const manifest = await caller.offload(parseFileTask, Buffer.from(text));
  if (manifest.documents.length === 0) {
    throw new InputError('input.manifest: it has no documents');
  }
  return manifest;
}
