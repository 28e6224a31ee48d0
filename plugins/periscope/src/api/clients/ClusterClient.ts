import {
  ClusterKinds,
  ClusterOverview,
  Diagnosis,
} from '@periscope/plugin-periscope-common';
import { Backend } from '../Backend';
import { clusterPath } from '../paths';

export class ClusterClient {
  constructor(private readonly backend: Backend) {}

  overview(cluster: string, signal?: AbortSignal): Promise<ClusterOverview> {
    return this.backend.get(clusterPath('overview', { cluster }), signal);
  }

  kinds(cluster: string, signal?: AbortSignal): Promise<ClusterKinds> {
    return this.backend.get(clusterPath('kinds', { cluster }), signal);
  }

  checkConnection(
    cluster: string,
    namespace?: string,
    signal?: AbortSignal,
  ): Promise<Diagnosis> {
    return this.backend.get(
      clusterPath('diagnosis', { cluster, namespace }),
      signal,
    );
  }
}
