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

/** Each tone has a shape of its own, so that colour is never the only sign. */
const TONES = {
  good: [RiCheckboxCircleFill, 'var(--bui-fg-positive)'],
  bad: [RiCloseCircleFill, 'var(--bui-fg-negative)'],
  waiting: [RiTimeFill, 'var(--bui-fg-warning)'],
  warning: [RiAlertFill, 'var(--bui-fg-warning)'],
  refused: [RiForbidFill, 'var(--bui-fg-warning)'],
  unsure: [RiQuestionFill, 'var(--bui-fg-warning)'],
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
