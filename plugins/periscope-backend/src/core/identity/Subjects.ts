import { InputError, NotFoundError } from '@backstage/errors';
import { ServiceScope } from '@periscope/plugin-periscope-common';
import { Cluster } from '../clusters/Cluster';
import { ServiceScopes } from '../clusters/ServiceScopes';
import {
  fullEntityRef,
  knownKeys,
  labelSelector,
  namespaceName,
  parseInput,
} from '../util/parseInput';
import { withDeadline } from '../util/withDeadline';
import { AccessPolicy } from './AccessPolicy';
import { Caller } from './Callers';

/** A hung catalog must not keep a view open past the user's access. */
const CATALOG_DEADLINE_MS = 10_000;

/** A service, on all of its clusters or on one; or whatever a selector takes on one cluster. */
export type Subject =
  | { entityRef: string; cluster?: string }
  | { cluster: string; namespace?: string; selector?: string };

export interface FoundSubject {
  /** Every registered cluster. The scope picks among them. */
  clusters: Cluster[];
  scope: ServiceScope;
  /** In its full form. */
  entityRef?: string;
}

/** Finds where the subject of a request is, for a user who may use Periscope. */
export class Subjects {
  constructor(
    private readonly policy: AccessPolicy,
    private readonly scopes: ServiceScopes,
  ) {}

  async find(
    { user, credentials }: Caller,
    subject: Subject,
  ): Promise<FoundSubject> {
    const clusters = await this.policy.clustersFor(user);
    if (!('entityRef' in subject)) {
      checkRegistered(subject.cluster, clusters, 'No cluster is registered');
      return {
        clusters,
        scope: {
          ...scopeOn(subject.cluster, subject.namespace),
          labelSelector: subject.selector ?? '',
        },
      };
    }
    const entityRef = fullEntityRef(subject.entityRef, 'component');
    const scope = await withDeadline(
      this.scopes.find(entityRef, credentials),
      CATALOG_DEADLINE_MS,
    );
    if (subject.cluster === undefined) {
      return { clusters, scope, entityRef };
    }
    const own = clusters.filter(
      ({ name }) => scope.clusters?.includes(name) ?? true,
    );
    checkRegistered(
      subject.cluster,
      own,
      `${subject.entityRef} is on no cluster registered`,
    );
    return {
      clusters,
      scope: { ...scope, clusters: [subject.cluster] },
      entityRef,
    };
  }
}

/** The inputs with which a Backstage action names its subject, and what each means. */
export const subjectInput = {
  entityRef: 'A service, such as component:default/checkout',
  cluster: 'Needed without entityRef. With it, only this one of its clusters',
  namespace: 'Without entityRef: only this namespace',
  selector: 'Without entityRef: a label selector, such as app=web',
};

const podsInput = knownKeys({
  namespace: namespaceName.optional(),
  selector: labelSelector.optional(),
});

export function subjectOfInput({
  entityRef,
  cluster,
  ...pods
}: Partial<typeof subjectInput>): Subject {
  const where = parseInput(podsInput, pods, 'input');
  const subject =
    entityRef === undefined
      ? cluster !== undefined && { cluster, ...where }
      : Object.keys(pods).length === 0 && { entityRef, cluster };
  if (!subject) {
    throw new InputError(
      'input: give either an entityRef, or a cluster with any namespace and selector',
    );
  }
  return subject;
}

function checkRegistered(
  name: string,
  clusters: Cluster[],
  lack: string,
): void {
  if (!clusters.some(cluster => cluster.name === name)) {
    throw new NotFoundError(
      `${lack} as "${name}". There are: ${clusters.map(cluster => cluster.name).join(', ')}.`,
    );
  }
}

export function scopeOn(cluster: string, namespace?: string): ServiceScope {
  return {
    labelSelector: '',
    cluster,
    clusters: [cluster],
    namespace,
    namespaces: namespace ? [namespace] : undefined,
  };
}
