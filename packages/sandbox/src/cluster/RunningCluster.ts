import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ClusterAdmin, ClusterTools } from './ClusterAdmin';

/** The fields of an API server audit event that tests compare with. */
export interface ApiAuditEvent {
  auditID: string;
  stage: string;
  verb: string;
  requestURI: string;
  user: { username: string };
  impersonatedUser?: { username: string; groups?: string[] };
  objectRef?: Record<string, string | undefined>;
  responseStatus?: { code: number };
}

export async function readApiAuditLog(dir: string): Promise<ApiAuditEvent[]> {
  const text = await readFile(join(dir, 'audit.log'), 'utf8');
  // The last piece is empty, or a line that is still being written.
  return text
    .split('\n')
    .slice(0, -1)
    .map(line => JSON.parse(line));
}

/** A sandbox cluster as any process can use it, whichever process runs its programs. */
export class RunningCluster {
  readonly admin: ClusterAdmin;
  /** The API server's CA certificate. */
  readonly ca: string;

  constructor(
    readonly name: string,
    readonly dir: string,
    readonly server: string,
    tools: ClusterTools,
  ) {
    this.admin = new ClusterAdmin(join(dir, 'kubeconfig'), tools, {
      // Or every throwaway server would leave a discovery cache in the home folder.
      KUBECACHEDIR: join(dir, 'kubectl-cache'),
    });
    this.ca = readFileSync(join(dir, 'pki/ca.crt'), 'utf8');
  }

  auditLog(): Promise<ApiAuditEvent[]> {
    return readApiAuditLog(this.dir);
  }
}
