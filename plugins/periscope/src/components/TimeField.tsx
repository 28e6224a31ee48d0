import { FieldLabel } from '@backstage/ui';
import { useId } from 'react';
import { useDraftOf } from '../hooks/useDraftOf';
import { parseTime } from './parseTime';
import styles from './TimeField.module.css';

/** In the browser's time zone, to the second. */
function asLocal(time?: string): string {
  const ms = parseTime(time);
  return Number.isNaN(ms)
    ? ''
    : new Date(ms - new Date(ms).getTimezoneOffset() * 60_000)
        .toISOString()
        .slice(0, 19);
}

export function TimeField(props: {
  label: string;
  value?: string;
  /** An end includes the whole of its second. */
  isEnd?: boolean;
  onChange(time: string): void;
}): JSX.Element {
  const id = useId();
  const { text, setText, handlers } = useDraftOf(asLocal(props.value), local =>
    props.onChange(
      local &&
        new Date(Date.parse(local) + (props.isEnd ? 999 : 0)).toISOString(),
    ),
  );
  return (
    <div>
      <FieldLabel label={props.label} htmlFor={id} />
      <input
        id={id}
        className={styles.time}
        type="datetime-local"
        step={1}
        max="9999-12-31T23:59:59"
        value={text}
        onChange={event => setText(event.target.value)}
        {...handlers}
      />
    </div>
  );
}
