import { textAt } from '@periscope/plugin-periscope-common';
import type {
  GroupKind,
  KubernetesObject,
  ProblemFinding,
  RuleContext,
} from '@periscope/plugin-periscope-node';
import { asJson, refTo } from '../objects';

/** The custom resources that write a Secret, each with the field that names it. Without that field, it has their name. */
const SECRET_WRITERS: Array<[GroupKind, string[]]> = [
  [
    { apiGroup: 'external-secrets.io', kind: 'ExternalSecret' },
    ['target', 'name'],
  ],
  [
    { apiGroup: 'bitnami.com', kind: 'SealedSecret' },
    ['template', 'metadata', 'name'],
  ],
  [{ apiGroup: 'cert-manager.io', kind: 'Certificate' }, ['secretName']],
];

/** The one problem of an object that does not exist, whatever needs it. `purpose` follows its name, as in "for a volume". */
export function missingObject(
  cluster: RuleContext,
  kind: GroupKind,
  name: string,
  namespace: string | undefined,
  purpose: string,
): ProblemFinding {
  const writers =
    kind.kind === 'Secret' ? writersOfSecret(cluster, name, namespace) : [];
  const [writer] = writers;
  return {
    code: `Missing${kind.kind}`,
    object: refTo(kind, name, namespace),
    isVirtual: true,
    summary: `The ${kind.kind} ${name} does not exist, and is needed ${purpose}.`,
    fix: writer
      ? `Check why the ${writer.kind} ${writer.metadata.name} has not created it.`
      : `Create it${namespace ? ` in the namespace ${namespace}` : ''}, or correct the name.`,
    action: writer ? undefined : 'edit',
    dependsOn: writers,
    // An operator needs a moment to write it.
    isSymptom:
      writer && !cluster.hasLasted(writer.metadata.creationTimestamp, 300),
  };
}

function writersOfSecret(
  cluster: RuleContext,
  name: string,
  namespace: string | undefined,
): KubernetesObject[] {
  return SECRET_WRITERS.flatMap(([kind, path]) =>
    (cluster.list(kind, namespace) ?? []).filter(
      writer =>
        (textAt(asJson(writer), 'spec', ...path) ?? writer.metadata.name) ===
        name,
    ),
  );
}
