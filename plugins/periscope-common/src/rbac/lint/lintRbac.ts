import { kindAndName, objectTitle } from '../objects';
import { removedApi, wrongApiGroup } from './apiRules';
import {
  clusterAdmin,
  defaultServiceAccount,
  missingRole,
  missingServiceAccount,
  systemMasters,
} from './bindingRules';
import { needlessToken } from './needlessToken';
import { notInCatalog, wrongPrefix } from './portalRules';
import {
  bind,
  escalate,
  impersonate,
  listSecrets,
  nodesProxy,
  patchNamespaces,
  wildcard,
} from './privilegeRules';
import { LintInput, RBAC_SEVERITIES, RbacFinding } from './RbacFinding';
import { LintRule, Review } from './Review';
import { unusedRole } from './unusedRole';

const RULES: Record<string, LintRule> = {
  wildcard,
  'cluster-admin': clusterAdmin,
  'system-masters': systemMasters,
  escalate,
  bind,
  impersonate,
  'nodes-proxy': nodesProxy,
  'list-secrets': listSecrets,
  'patch-namespaces': patchNamespaces,
  'missing-role': missingRole,
  'missing-service-account': missingServiceAccount,
  'unused-role': unusedRole,
  'wrong-api-group': wrongApiGroup,
  'removed-api': removedApi,
  'default-service-account': defaultServiceAccount,
  'needless-token': needlessToken,
  'not-in-catalog': notInCatalog,
  'wrong-prefix': wrongPrefix,
};

/** The IDs of all RBAC lint rules, which are the values of a finding's `rule`. */
export const RBAC_LINT_RULES = Object.keys(RULES);

/**
 * Reviews RBAC objects for risks and mistakes. The findings are sorted by severity, most severe first, and then by
 * object.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function lintRbac(input: LintInput): RbacFinding[] {
  const review = new Review(input);
  const rank = ({ severity }: RbacFinding): number =>
    RBAC_SEVERITIES.indexOf(severity);
  return Object.entries(RULES)
    .flatMap(([rule, check]) => {
      const reported = new Set<unknown>();
      return check(review)
        .filter(([json]) => !reported.has(json) && reported.add(json))
        .map(([json, { severity, reason, fix }]): RbacFinding => {
          const source = input.sourceOf?.(json);
          const object = kindAndName(json);
          return {
            rule,
            severity,
            object,
            reason,
            fix,
            ...(source && { source }),
          };
        });
    })
    .sort(
      (a, b) =>
        rank(a) - rank(b) ||
        objectTitle(a.object).localeCompare(objectTitle(b.object), 'en'),
    );
}
