import { Backend } from '../Backend';
import { LiveConnection } from '../LiveConnection';
import { AccessClient } from './AccessClient';
import { AgentClient } from './AgentClient';
import { ApplyClient } from './ApplyClient';
import { AuditClient } from './AuditClient';
import { ClusterClient } from './ClusterClient';
import { HelmClient } from './HelmClient';
import { LockClient } from './LockClient';
import { LogClient } from './LogClient';
import { ShellClient } from './ShellClient';
import { WorkloadClient } from './WorkloadClient';

/** What the screens need from the backend beyond the public `PeriscopeApi`. These clients may change in any release. */
export class Clients {
  readonly access: AccessClient;
  readonly agents: AgentClient;
  readonly apply: ApplyClient;
  readonly audit: AuditClient;
  readonly clusters: ClusterClient;
  readonly helm: HelmClient;
  readonly locks: LockClient;
  readonly logs: LogClient;
  readonly shells: ShellClient;
  readonly workloads: WorkloadClient;

  constructor(backend: Backend, live: LiveConnection) {
    this.access = new AccessClient(backend);
    this.agents = new AgentClient(backend);
    this.apply = new ApplyClient(backend);
    this.audit = new AuditClient(backend);
    this.clusters = new ClusterClient(backend);
    this.helm = new HelmClient(backend);
    this.locks = new LockClient(backend);
    this.logs = new LogClient(backend, live);
    this.shells = new ShellClient(backend);
    this.workloads = new WorkloadClient(backend, live);
  }
}
