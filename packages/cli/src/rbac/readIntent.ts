import {
  DEFAULT_GROUP_PREFIX,
  Json,
  readYaml,
  RESERVED_GROUP,
  Tier,
} from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { CliError, EXIT } from '../CliError';
import { InputFile, Mistake } from './InputFile';
import { Expectation, Grant, Intent } from './Intent';
import { intentSchema } from './intentSchema';
import { lineFinder } from './lineFinder';

const MAX_INTENT_LENGTH = 1024 * 1024;

/** The role that the periscope-rbac chart binds to each tier. */
const TIER_ROLES: Record<Tier, string> = {
  read: 'view',
  triage: 'periscope-triage',
  write: 'edit',
  maintain: 'periscope-maintain',
  admin: 'cluster-admin',
};

const CHARTS_BRIDGE = { group: { kind: 'Group', name: 'periscope-bridge' } };

type Written = z.infer<typeof intentSchema>;
type LineOf = ReturnType<typeof lineFinder>;

export async function readIntent(operands: string[]): Promise<Intent> {
  if (operands.length !== 1) {
    throw new CliError(EXIT.usage, 'Name one intent file.');
  }
  return parseIntent(await InputFile.read(operands[0]));
}

function parseIntent(file: InputFile): Intent {
  const { value, lineOf } = file.parse(text => ({
    value: onlyDocument(file, text),
    lineOf: lineFinder(text),
  }));
  const { data, error } = intentSchema.safeParse(value);
  if (!data) {
    throw file.toError(error.issues.flatMap(issue => explain(issue, lineOf)));
  }
  const intent: Intent = {
    file,
    name: data.name,
    groupPrefix: data.groupPrefix ?? DEFAULT_GROUP_PREFIX,
    bridge: Object.values(data.bridge ?? CHARTS_BRIDGE),
    constrainedImpersonation: data.constrainedImpersonation ?? false,
    grants: grantsOf(data, lineOf),
    expectations: expectationsOf(data, lineOf),
    lineOf,
  };
  const reserved = [...intent.grants, ...intent.expectations]
    .map(({ group, line }) => ({ name: intent.groupPrefix + group, line }))
    .filter(
      ({ name }) =>
        RESERVED_GROUP.test(name) ||
        intent.bridge.some(subject => subject.name === name),
    );
  if (reserved.length > 0) {
    throw file.toError(
      reserved.map(({ name, line }) => ({
        line,
        message: `with its prefix the group is ${name}, which is reserved for Periscope's credential.`,
      })),
    );
  }
  return intent;
}

function onlyDocument(file: InputFile, text: string): Json {
  if (text.length > MAX_INTENT_LENGTH) {
    throw file.toError([{ message: 'it is larger than 1 MiB. Split it.' }]);
  }
  const [first, second] = readYaml(text).documents;
  if (!first) {
    throw file.toError([{ message: 'it is empty. It needs name and grants.' }]);
  }
  if ('error' in first) {
    throw first.error;
  }
  if (second) {
    const line = 'error' in second ? second.line : second.lineOf(second.value);
    throw file.toError([{ line, message: 'an intent file has one document.' }]);
  }
  // Warnings are errors here: a repeated key, for example, would silently drop grants.
  if (first.warnings.length > 0) {
    throw file.toError(first.warnings);
  }
  return first.value;
}

function explain(issue: z.core.$ZodIssue, lineOf: LineOf): Mistake[] {
  const paths =
    issue.code === 'unrecognized_keys'
      ? issue.keys.map(key => [...issue.path, key])
      : [issue.path];
  return paths.map(path => {
    const key = path.findLast(step => typeof step === 'string');
    return {
      line: lineOf(...path),
      message: `${key ? `${key}: ` : ''}${issue.message}.`,
    };
  });
}

function grantsOf({ grants }: Written, lineOf: LineOf): Grant[] {
  return grants.map(
    ({ group, tier, role, namespaces, namespaceSelector }, i) => ({
      line: lineOf('grants', i),
      group,
      role: role ?? { kind: 'ClusterRole', name: TIER_ROLES[tier!] },
      roleLine: lineOf('grants', i, role ? 'role' : 'tier'),
      namespaces: namespaces?.map((name, j) => ({
        name,
        line: lineOf('grants', i, 'namespaces', j),
      })),
      selector:
        namespaceSelector === undefined
          ? undefined
          : {
              text: namespaceSelector,
              line: lineOf('grants', i, 'namespaceSelector'),
            },
    }),
  );
}

function expectationsOf(written: Written, lineOf: LineOf): Expectation[] {
  return (written.expect ?? []).flatMap(({ can, cannot, ...who }, i) =>
    Object.entries({ can, cannot }).flatMap(([key, actions = []]) =>
      actions.map((action, j) => ({
        ...who,
        ...action,
        can: key === 'can',
        line: lineOf('expect', i, key, j),
      })),
    ),
  );
}
