import {
  AccessMatrix,
  MyAccess,
  RbacReview,
  SubjectRoles,
  WhoCan,
} from '@periscope/plugin-periscope-common';
import { Backend } from '../Backend';
import { clusterPath } from '../paths';

/** By route. */
export interface AccessAnswers {
  access: MyAccess;
  'access/matrix': AccessMatrix;
  'rbac/who-can': WhoCan;
  'rbac/roles': SubjectRoles;
  'rbac/review': RbacReview;
}

export class AccessClient {
  constructor(private readonly backend: Backend) {}

  get<Route extends keyof AccessAnswers>(
    route: Route,
    query: { cluster: string },
    signal?: AbortSignal,
  ): Promise<AccessAnswers[Route]> {
    return this.backend.get(clusterPath(route, query), signal);
  }
}
