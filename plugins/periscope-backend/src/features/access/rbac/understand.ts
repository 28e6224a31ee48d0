import {
  AccessQuestion,
  describeUndiscovered,
  spellResource,
} from '@periscope/plugin-periscope-common';
import { ServedResources } from '../servedResources';

/** Permissions that Kubernetes checks on resources that it does not serve. */
const UNSERVED = [
  'users',
  'groups',
  'signers.certificates.k8s.io',
  'uids.authentication.k8s.io',
  ...['log', 'metrics', 'stats'].map(below => `nodes/${below}`),
];

export interface Asked {
  verb: string;
  /** As kubectl takes it, such as `deploy/scale` or `jobs.batch`. */
  resource: string;
  namespace?: string;
  name?: string;
}

/** The question that the API server would put to its authorizer, for a call like the one asked about. */
export function understand(
  asked: Asked,
  { served, undiscovered = [] }: ServedResources,
): { question: AccessQuestion; warnings: string[] } {
  const [qualified, subresource] = asked.resource.toLowerCase().split('/');
  const [word, ...groupParts] = qualified.split('.');
  const group = groupParts.join('.');
  const candidates = served.filter(
    ({ apiGroup, subresource: below }) =>
      !below && (!group || apiGroup === group),
  );
  const match = UNSERVED.includes(qualified)
    ? undefined
    : (candidates.find(({ resource }) => resource === word) ??
      candidates.find(({ aliases }) => aliases.includes(word)));
  const { apiGroup = group, resource = word } = match ?? {};
  const spelled = spellResource({ apiGroup, resource, subresource });
  const warnings: string[] = [];

  const isKnown =
    UNSERVED.includes(spelled) ||
    word === '*' ||
    served.some(entry => spellResource(entry) === spelled);
  if (!isKnown) {
    const suspects = undiscovered.filter(
      groupVersion =>
        (!match && !group) || groupVersion.startsWith(`${apiGroup}/`),
    );
    warnings.push(
      suspects.length > 0
        ? `${describeUndiscovered(suspects)}, so the cluster may or may not serve ${spelled}. This answer is for that very spelling.`
        : `The cluster serves no ${spelled}, so only a wildcard or a rule with this very spelling grants it.`,
    );
  }

  let { namespace } = asked;
  if (match ? !match.namespaced : UNSERVED.includes(spelled)) {
    // A call for one Namespace counts as a call in it.
    const isInItself =
      !apiGroup &&
      resource === 'namespaces' &&
      !['create', 'list', 'watch'].includes(asked.verb);
    const own = isInItself ? asked.name : undefined;
    if (namespace && namespace !== own) {
      warnings.push(
        `${spelled} are not in a namespace, so the bindings in ${namespace} do not count.`,
      );
    }
    namespace = own;
  }
  const { verb, name } = asked;
  return {
    question: { verb, apiGroup, resource, subresource, namespace, name },
    warnings,
  };
}
