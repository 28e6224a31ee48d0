import {
  AUDIT_OUTCOMES,
  AuditHistogram,
} from '@periscope/plugin-periscope-common';
import { KeyboardEvent, useState } from 'react';
import { countsInWords, totalOf } from '../outcomes';
import styles from './Histogram.module.css';
import { axisTop, spanInWords, timeTicks } from './scales';

const COMPACT = new Intl.NumberFormat(undefined, { notation: 'compact' });

function moveFocus(event: KeyboardEvent): void {
  const bars = [...event.currentTarget.querySelectorAll('button')];
  const at = bars.findIndex(bar => bar === event.target);
  const targets: Record<string, number> = {
    ArrowLeft: at - 1,
    ArrowRight: at + 1,
    Home: 0,
    End: bars.length - 1,
  };
  if (event.key in targets) {
    event.preventDefault();
    bars[targets[event.key]]?.focus();
  }
}

/** The bars are one stop for Tab, and the arrow keys move among them. */
export function Bars(props: {
  histogram: AuditHistogram;
  /** What the bar under the pointer or the focus holds; nothing when it leaves. */
  onPoint(words?: string): void;
  onChoose(span: { from: string; to: string }): void;
}): JSX.Element {
  const { histogram, onPoint, onChoose } = props;
  const { buckets, bucketMs } = histogram;
  const top = axisTop(
    Math.max(...buckets.map(({ counts }) => totalOf(counts))),
  );
  const [focused, setFocused] = useState<string>();
  const filled = buckets.filter(({ counts }) => totalOf(counts) > 0);
  const tabStop = filled.find(({ start }) => start === focused) ?? filled[0];

  const bar = ({ start, counts }: (typeof buckets)[number]): JSX.Element => {
    const words = `${spanInWords(start, bucketMs)}: ${countsInWords(counts)}`;
    // The filter includes both of its ends.
    const to = new Date(Date.parse(start) + bucketMs - 1).toISOString();
    return (
      <button
        type="button"
        className={styles.bar}
        aria-label={words}
        tabIndex={start === tabStop.start ? 0 : -1}
        onClick={() => onChoose({ from: start, to })}
        onMouseEnter={() => onPoint(words)}
        onMouseLeave={() => onPoint()}
        onFocus={() => {
          setFocused(start);
          onPoint(words);
        }}
        onBlur={() => onPoint()}
      >
        {AUDIT_OUTCOMES.filter(outcome => counts[outcome]).map(outcome => (
          <span
            key={outcome}
            className={styles[outcome]}
            style={{ height: `${(100 * (counts[outcome] ?? 0)) / top}%` }}
          />
        ))}
      </button>
    );
  };

  return (
    <div className={styles.chart}>
      <div className={styles.counts} aria-hidden>
        {[top, top / 2, 0].map(count => (
          <span key={count}>{COMPACT.format(count)}</span>
        ))}
      </div>
      <div
        role="toolbar"
        aria-label="Choose a bar to narrow the time range"
        className={styles.bars}
        onKeyDown={moveFocus}
      >
        {buckets.map(bucket => (
          <div key={bucket.start} className={styles.slot}>
            {filled.includes(bucket) && bar(bucket)}
          </div>
        ))}
      </div>
      <div className={styles.times} aria-hidden>
        {timeTicks(histogram).map(({ at, label }) => (
          <span key={at} style={{ left: `${100 * at}%` }}>
            {label}
          </span>
        ))}
      </div>
    </div>
  );
}
