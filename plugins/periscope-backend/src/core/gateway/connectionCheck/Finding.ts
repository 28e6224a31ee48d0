import { DiagnosisCheck } from '@periscope/plugin-periscope-common';

export type Finding = Omit<DiagnosisCheck, 'id'>;

export const OK: Finding = { status: 'ok' };

export function skipped(message?: string): Finding {
  return { status: 'skipped', message };
}
