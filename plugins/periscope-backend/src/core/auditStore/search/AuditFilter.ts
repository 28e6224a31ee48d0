import { AuditOutcome } from '@periscope/plugin-periscope-common';
import { AuditedService } from './whereTouches';

export interface AuditFilter {
  actor?: string;
  verb?: string;
  outcome?: AuditOutcome;
  cluster?: string;
  namespace?: string;
  name?: string;
  requestId?: string;
  grant?: string;
  service?: AuditedService;
  /** Milliseconds since 1970, both included. */
  from?: number;
  to?: number;
}
