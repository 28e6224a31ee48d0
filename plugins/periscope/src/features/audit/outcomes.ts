import {
  AUDIT_OUTCOMES,
  AuditOutcome,
  OutcomeCounts,
} from '@periscope/plugin-periscope-common';
import { Tone } from '../../components/ToneIcon';

export const OUTCOMES: Record<
  AuditOutcome,
  { tone: Tone; title: string; description?: string }
> = {
  success: { tone: 'good', title: 'Success' },
  failure: { tone: 'bad', title: 'Failure' },
  denied: { tone: 'denied', title: 'Denied' },
  pending: { tone: 'waiting', title: 'Pending' },
  unknown: {
    tone: 'unsure',
    title: 'Unknown',
    description: 'No answer was recorded. Check the object.',
  },
};

const WORST_FIRST: AuditOutcome[] = ['failure', 'denied', 'unknown', 'pending'];

export function worstOf(counts: OutcomeCounts): AuditOutcome {
  return WORST_FIRST.find(outcome => counts[outcome]) ?? 'success';
}

export function totalOf(counts: OutcomeCounts): number {
  return Object.values(counts).reduce((sum, count) => sum + count, 0);
}

/** Such as "3 success, 1 denied". */
export function countsInWords(counts: OutcomeCounts): string {
  return AUDIT_OUTCOMES.filter(outcome => counts[outcome])
    .map(outcome => `${counts[outcome]?.toLocaleString()} ${outcome}`)
    .join(', ');
}
