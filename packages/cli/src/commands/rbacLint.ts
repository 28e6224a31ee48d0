import {
  AUTHORIZATION_MODES,
  DEFAULT_GROUP_PREFIX,
  describeUndiscovered,
  LintInput,
  objectTitle,
  RBAC_LINT_RULES,
  RBAC_SEVERITIES,
  RbacFinding,
} from '@periscope/plugin-periscope-common';
import { CliError, EXIT } from '../CliError';
import { Command, Invocation, JSON_OPTION } from '../Command';
import { plain, print, printJson, warn } from '../output';
import { CLUSTER_OPTIONS, namesCluster } from '../rbac/connectCluster';
import { lintCluster, lintFiles } from '../rbac/lintSources';

const PORTAL_OPTIONS = ['mode', 'group-prefix', 'include-groups'];
const RULE_WITH_DISCOVERY = 'wrong-api-group';

export const rbacLint: Command = {
  name: 'rbac lint',
  summary: 'Review the RBAC in files, or else in a cluster',
  operands: '[FILE...]',
  options: {
    ...CLUSTER_OPTIONS,
    'fail-on': {
      value: 'SEVERITY',
      help: `Exit with 1 for this or worse: ${RBAC_SEVERITIES.join(', ')} (the default)`,
    },
    skip: { value: 'RULE,...', help: 'Leave these rules out' },
    bootstrap: { help: "Review Kubernetes' own objects too" },
    'self-contained': {
      help: 'The files have every role, binding and ServiceAccount that concerns them',
    },
    mode: {
      value: 'MODE',
      help: "The portal's authorization.mode, to check the groups' prefixes without it",
    },
    'group-prefix': {
      value: 'PREFIX',
      help: `With --mode: its groupPrefix (default: ${DEFAULT_GROUP_PREFIX})`,
    },
    'include-groups': { help: 'With --mode: it has includeGroups' },
    ...JSON_OPTION,
  },
  examples: [
    'periscope rbac lint --cluster staging --fail-on high',
    'helm template ./chart | periscope rbac lint --self-contained -',
  ],
  async run(invocation) {
    const { text, has, operands } = invocation;
    checkCombination(invocation);
    const failOn = oneOf('fail-on', text('fail-on') ?? 'low', RBAC_SEVERITIES);
    const skipped = text('skip')
      ?.split(',')
      .map(rule => oneOf('skip', rule.trim(), RBAC_LINT_RULES));
    const settings = {
      includeBootstrap: has('bootstrap'),
      portal: portalSettings(invocation),
    };
    const review = await (operands.length > 0
      ? lintFiles(operands, {
          ...settings,
          isWholeCluster: has('self-contained'),
        })
      : lintCluster(invocation, settings));
    const { unread, undiscovered, mistakes, subject } = review;
    const items = review.items.filter(({ rule }) => !skipped?.includes(rule));

    const lacksDiscovery =
      undiscovered && !skipped?.includes(RULE_WITH_DISCOVERY);
    const isIncomplete =
      unread.length > 0 || mistakes.length > 0 || Boolean(lacksDiscovery);
    await (has('json')
      ? printJson({ items, unread, undiscovered })
      : print(
          plain(
            items.map(textOf).join('') +
              summaryOf(items, subject, isIncomplete),
          ),
        ));
    if (mistakes.length > 0) {
      throw new CliError(EXIT.usage, mistakes.join('\n'));
    }
    if (unread.length > 0) {
      warn(
        `You may not list these across the cluster, or there are too many: ${unread.join(', ')}. The rules that need them were left out.`,
      );
    }
    if (lacksDiscovery) {
      warn(
        `${describeUndiscovered(undiscovered)}, so the rule ${RULE_WITH_DISCOVERY} could not check those API groups. ` +
          'Run "kubectl get apiservices" to find the cause, or skip that rule.',
      );
    }
    const failing = RBAC_SEVERITIES.slice(
      0,
      RBAC_SEVERITIES.indexOf(failOn) + 1,
    );
    return isIncomplete ||
      items.some(({ severity }) => failing.includes(severity))
      ? EXIT.notInOrder
      : EXIT.ok;
  },
};

function checkCombination(invocation: Invocation): void {
  const { has, operands } = invocation;
  const hasFiles = operands.length > 0;
  const fault = [
    hasFiles &&
      namesCluster(invocation) &&
      'Give files or a cluster, not both.',
    !hasFiles && has('self-contained') && '--self-contained is for files.',
    has('cluster') &&
      PORTAL_OPTIONS.some(has) &&
      'The portal knows its own settings. Leave out --mode, --group-prefix and --include-groups.',
    !has('mode') &&
      PORTAL_OPTIONS.some(has) &&
      '--group-prefix and --include-groups need --mode.',
  ].find(Boolean);
  if (fault) {
    throw new CliError(EXIT.usage, fault);
  }
}

function oneOf<T extends string>(
  option: string,
  given: string,
  allowed: readonly T[],
): T {
  const found = allowed.find(value => value === given);
  if (!found) {
    throw new CliError(
      EXIT.usage,
      `--${option} takes ${allowed.join(', ')}; not "${given}".`,
    );
  }
  return found;
}

function portalSettings({ text, has }: Invocation): LintInput['portal'] {
  const mode = text('mode');
  return mode === undefined
    ? undefined
    : {
        mode: oneOf('mode', mode, AUTHORIZATION_MODES),
        groupPrefix: text('group-prefix') || DEFAULT_GROUP_PREFIX,
        includeGroups: has('include-groups'),
      };
}

function textOf(finding: RbacFinding): string {
  const { severity, rule, object, reason, fix, source } = finding;
  const where = source ? `${source.file}:${source.line}: ` : '';
  return `${where}${severity} ${rule}: ${objectTitle(object)}\n  ${reason}\n  Fix: ${fix}\n\n`;
}

function summaryOf(
  items: RbacFinding[],
  subject: string,
  isIncomplete: boolean,
): string {
  const counts = RBAC_SEVERITIES.flatMap(severity => {
    const { length } = items.filter(item => item.severity === severity);
    return length > 0 ? `${length} ${severity}` : [];
  });
  return `Findings in ${subject}: ${counts.join(', ') || 'none'}.${isIncomplete ? ' The review is incomplete.' : ''}\n`;
}
