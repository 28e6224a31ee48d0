import { AuditOutcome } from '@periscope/plugin-periscope-common';
import { AuditedService } from './whereTouches';

export interface AuditFilter {
  actor?: string;
  verb?: string;
  outcome?: AuditOutcome;
  cluster?: string;
  namespace?: string;
  name?: string;
  /** Any of these names. */
  names?: string[];
  /** Leaves out reads and dry runs. */
  changesOnly?: boolean;
  requestId?: string;
  grant?: string;
  service?: AuditedService;
  /** Milliseconds since 1970, both included. */
  from?: number;
  to?: number;
}
