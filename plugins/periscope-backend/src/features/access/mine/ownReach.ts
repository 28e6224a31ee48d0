import {
  Reach,
  reachOf,
  ResourceQuestion,
  RoleRule,
} from '@periscope/plugin-periscope-common';
import pLimit from 'p-limit';
import { AccessContext } from '../AccessContext';

const REVIEWS_AT_ONCE = 8;

/** A review of rules needs a namespace. None can have this name, so only cluster-wide rules apply in it. */
const NO_NAMESPACE = 'periscope:cluster-wide';

interface RulesStatus {
  resourceRules?: Array<Partial<RoleRule>> | null;
  incomplete?: boolean;
  evaluationError?: string;
}

export type OwnReach = (question: ResourceQuestion) => Promise<Reach>;

/**
 * What the cluster allows the user in one namespace, or across it. One call lists their rules. A cluster that
 * cannot list them all, as with a webhook authorizer, is asked each question as well.
 */
export async function ownReach(
  context: AccessContext,
  namespace: string | undefined,
): Promise<OwnReach> {
  const review = async <Status>(kind: string, spec: object): Promise<Status> =>
    (
      await context.call<{ status: Status }>({
        method: 'POST',
        path: `/apis/authorization.k8s.io/v1/${kind}`,
        contentType: 'application/json',
        body: Buffer.from(JSON.stringify({ spec })),
      })
    ).status;

  const listed = await review<RulesStatus>('selfsubjectrulesreviews', {
    namespace: namespace ?? NO_NAMESPACE,
  });
  const rules = listed.resourceRules ?? [];
  if (!listed.incomplete && !listed.evaluationError) {
    return async question => reachOf(rules, question);
  }

  const limit = pLimit(REVIEWS_AT_ONCE);
  return async question => {
    const { apiGroup: group, ...attributes } = question;
    const { allowed, denied } = await limit(() =>
      review<{ allowed: boolean; denied?: boolean }>(
        'selfsubjectaccessreviews',
        { resourceAttributes: { ...attributes, group } },
      ),
    );
    if (allowed) {
      return 'all';
    }
    const reach = reachOf(rules, question);
    return denied || reach === 'all' ? [] : reach;
  };
}
