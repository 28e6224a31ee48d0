import { logSourceKey, plainText } from '@periscope/plugin-periscope-common';
import { RiArrowDownSLine, RiArrowRightSLine } from '@remixicon/react';
import { memo } from 'react';
import { Row } from '../LogWindow';
import { indentJson, isJsonObject } from './indentJson';
import styles from './LogLines.module.css';
import { spansOf } from './spansOf';

const SHOWN_CHARACTERS = 2000;

const TIME = new Intl.DateTimeFormat(undefined, {
  month: 'short',
  day: '2-digit',
  hour: '2-digit',
  minute: '2-digit',
  second: '2-digit',
  fractionalSecondDigits: 3,
  hourCycle: 'h23',
});

function Cells(props: {
  row: Row;
  /** Without one, all rows are of one container. */
  source?: string;
  sourceWidth: number;
  isOpen: boolean;
  onToggle(key: string): void;
}): JSX.Element {
  const { row, source, isOpen } = props;
  const text = plainText(row.message);
  const isJson = !row.isGap && isJsonObject(text);
  const hidden = Math.max(0, text.length - SHOWN_CHARACTERS);
  const Arrow = isOpen ? RiArrowDownSLine : RiArrowRightSLine;
  const note = [
    hidden > 0 && !isOpen && `${hidden.toLocaleString()} more characters`,
    row.cut && 'cut at 1 MiB',
  ].filter(Boolean);

  const content = (): JSX.Element | JSX.Element[] | string => {
    if (row.isGap) {
      return <span className={styles.note}>{row.message}</span>;
    }
    if (isOpen && isJson) {
      return indentJson(text);
    }
    const length = isOpen ? Infinity : SHOWN_CHARACTERS;
    return spansOf(row.message, row.matches ?? [], length).map(
      (span, index) => {
        const Tag = span.isMatch ? 'mark' : 'span';
        return (
          <Tag key={index} style={span.isMatch ? undefined : span.style}>
            {span.text}
          </Tag>
        );
      },
    );
  };

  return (
    <>
      <time className={styles.time} dateTime={row.time} title={row.time}>
        {TIME.format(new Date(row.time))}
      </time>
      {source && (
        <span
          className={styles.source}
          style={{ width: `${props.sourceWidth}ch` }}
          title={logSourceKey(row)}
        >
          {source}
        </span>
      )}
      {isJson || hidden > 0 ? (
        <button
          type="button"
          className={styles.toggle}
          aria-label={isJson ? 'Show as indented JSON' : 'Show the whole line'}
          aria-expanded={isOpen}
          onClick={() => props.onToggle(row.key)}
        >
          <Arrow size={16} aria-hidden />
        </button>
      ) : (
        <span className={styles.toggle} />
      )}
      <span className={styles.message}>
        {content()}
        {note.length > 0 && (
          <span className={styles.note}>… {note.join(', ')}</span>
        )}
      </span>
    </>
  );
}

export const LogRow = memo(Cells);
