import {
  RiCheckboxCircleFill,
  RiCloseCircleFill,
  RiForbidFill,
  RiIndeterminateCircleLine,
  RiQuestionFill,
  RiTimeFill,
} from '@remixicon/react';
import { WrappingCell } from './WrappingCell';

/** Each tone has a shape of its own, so that colour is never the only sign. */
const TONES = {
  good: [RiCheckboxCircleFill, 'var(--bui-fg-positive)'],
  bad: [RiCloseCircleFill, 'var(--bui-fg-negative)'],
  waiting: [RiTimeFill, 'var(--bui-fg-warning)'],
  refused: [RiForbidFill, 'var(--bui-fg-warning)'],
  unsure: [RiQuestionFill, 'var(--bui-fg-warning)'],
  neutral: [RiIndeterminateCircleLine, 'var(--bui-fg-secondary)'],
} as const;

export type Tone = keyof typeof TONES;

export function StatusCell(props: {
  tone: Tone;
  title: string;
  description?: string;
}): JSX.Element {
  const [Icon, color] = TONES[props.tone];
  return (
    <WrappingCell
      title={props.title}
      description={props.description}
      icon={
        <Icon size={20} color={color} style={{ flexShrink: 0 }} aria-hidden />
      }
    />
  );
}
