import { Audit } from '../../core/auditStore/openAudit';
import { ClusterRegistry } from '../../core/clusters/ClusterRegistry';
import { Grants } from '../../core/grantStore/openGrants';
import { AccessPolicy } from '../../core/identity/AccessPolicy';
import { Notifier } from './Notifier';

export interface ElevationServices {
  audit: Audit;
  grants: Grants;
  notifier: Notifier;
  policy: AccessPolicy;
  registry: ClusterRegistry;
}
