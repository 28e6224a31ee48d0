import { Health } from '@periscope/plugin-periscope-common';
import {
  RiAlertFill,
  RiCheckboxCircleFill,
  RiCloseCircleFill,
  RiForbidFill,
  RiIndeterminateCircleLine,
  RiQuestionFill,
  RiTimeFill,
} from '@remixicon/react';
import { COLORS } from './colors';

/** Each tone has a shape of its own, so that colour is never the only sign. */
const TONES = {
  good: [RiCheckboxCircleFill, COLORS.positive],
  bad: [RiCloseCircleFill, COLORS.negative],
  waiting: [RiTimeFill, COLORS.warning],
  warning: [RiAlertFill, COLORS.warning],
  denied: [RiForbidFill, COLORS.warning],
  unsure: [RiQuestionFill, COLORS.warning],
  neutral: [RiIndeterminateCircleLine, 'var(--bui-fg-secondary)'],
} as const;

export type Tone = keyof typeof TONES;

export const TONE_BY_HEALTH: Record<Health, Tone> = {
  healthy: 'good',
  progressing: 'waiting',
  failing: 'bad',
  idle: 'neutral',
};

export function ToneIcon({ tone }: { tone: Tone }): JSX.Element {
  const [Icon, color] = TONES[tone];
  return <Icon size={20} color={color} style={{ flexShrink: 0 }} aria-hidden />;
}
