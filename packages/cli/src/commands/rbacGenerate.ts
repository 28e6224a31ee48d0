import { printYaml } from '@periscope/plugin-periscope-common';
import { EXIT } from '../CliError';
import { Command, JSON_OPTION } from '../Command';
import { print, printJson } from '../output';
import {
  CLUSTER_OPTIONS,
  connectCluster,
  namesCluster,
} from '../rbac/connectCluster';
import { forwardedGroups, generateObjects } from '../rbac/generateObjects';
import { readIntent } from '../rbac/readIntent';
import { selectNamespaces } from '../rbac/selectNamespaces';

export const rbacGenerate: Command = {
  name: 'rbac generate',
  summary: "Print an intent file's bindings and impersonator role",
  operands: 'FILE',
  options: {
    ...CLUSTER_OPTIONS,
    kubeconfig: { value: 'FILE', help: 'Go straight to a cluster' },
    ...JSON_OPTION,
  },
  examples: [
    'periscope rbac generate intent.yaml > rbac.yaml',
    'periscope rbac generate intent.yaml --cluster staging   # only a namespaceSelector needs a cluster',
  ],
  async run(invocation) {
    const intent = await readIntent(invocation.operands);
    const selectors = intent.grants.flatMap(({ selector }) => selector ?? []);
    // Do not default to the current context, or the output would depend on where the command was run.
    if (selectors.length > 0 && !namesCluster(invocation)) {
      throw intent.file.toError(
        selectors.map(({ line }) => ({
          line,
          message:
            'a namespaceSelector needs a cluster. Give --cluster, --kubeconfig or --context; or list the namespaces.',
        })),
      );
    }
    const selected =
      selectors.length > 0
        ? await selectNamespaces(intent, await connectCluster(invocation))
        : new Map();
    const items = generateObjects(intent, selected).map(({ object }) => object);
    // An empty forwardedGroups would forward every group.
    const authorization =
      items.length > 0
        ? {
            groupPrefix: intent.groupPrefix,
            forwardedGroups: forwardedGroups(intent),
          }
        : undefined;

    if (invocation.has('json')) {
      await printJson({ items, authorization });
      return EXIT.ok;
    }
    const comment = [
      `Made by "periscope rbac generate" from the intent ${intent.name}. Change that, and not this file.`,
      ...(authorization
        ? [
            'Once it is applied, add to app-config, in raw mode or with includeGroups:',
            ...printYaml({ periscope: { authorization } })
              .trimEnd()
              .split('\n'),
          ]
        : []),
    ];
    const head = comment.map(line => `# ${line}\n`).join('');
    await print([head, ...items.map(printYaml)].join('---\n'));
    return EXIT.ok;
  },
};
