import { Audit } from '../audit/openAudit';
import { ClusterRegistry } from '../clusters/ClusterRegistry';
import { Grants } from '../grants/openGrants';
import { AccessPolicy } from '../identity/AccessPolicy';
import { Notifier } from './Notifier';

export interface BorrowServices {
  audit: Audit;
  grants: Grants;
  notifier: Notifier;
  policy: AccessPolicy;
  registry: ClusterRegistry;
}
