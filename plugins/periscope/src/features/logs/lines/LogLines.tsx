import { Button, Text } from '@backstage/ui';
import { RiArrowDownLine } from '@remixicon/react';
import { useVirtualizer } from '@tanstack/react-virtual';
import { useCallback, useLayoutEffect, useRef, useState } from 'react';
import { LogSession, LogView } from '../LogSession';
import { sourceColour, sourceNamer } from '../sourceNames';
import styles from './LogLines.module.css';
import { LogRow } from './LogRow';
import { useSpaceAbove } from './useSpaceAbove';

const ROW_HEIGHT = 20;
const EDGE_HEIGHT = 44;
const SPACE_BELOW = 28;
/** Closer than this to an end, the next page is asked for. */
const NEAR_END = 200;

/** The rows in sight. It stays at the end while that is in sight, and otherwise on the row that is being read. */
export function LogLines(props: {
  session: LogSession;
  view: LogView;
}): JSX.Element {
  const { session, view } = props;
  const { rows, hasOlder, hasNewer, isPaging } = view;
  const scroller = useRef<HTMLDivElement>(null);
  const spaceAbove = useSpaceAbove(scroller);
  const [isAtEnd, setIsAtEnd] = useState(view.start.at === 'tail');
  const [opened, setOpened] = useState<string[]>([]);
  const list = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    getItemKey: useCallback((index: number) => rows[index].key, [rows]),
    estimateSize: () => ROW_HEIGHT,
    scrollMargin: EDGE_HEIGHT,
    overscan: 20,
  });
  const height = list.getTotalSize();
  const stayAtEnd = useCallback(
    (stays: boolean): void => {
      session.isAtEnd = stays;
      setIsAtEnd(stays);
    },
    [session],
  );
  const toggle = useCallback(
    (key: string): void => {
      stayAtEnd(false);
      setOpened(keys =>
        keys.includes(key)
          ? keys.filter(k => k !== key)
          : [...keys.slice(-99), key],
      );
    },
    [stayAtEnd],
  );

  const anchor = useRef<{ key: string; offset: number }>();
  const lastTop = useRef(0);
  const noteAnchor = (top: number): void => {
    const item = list.getVirtualItemForOffset(top);
    anchor.current = item && {
      key: String(item.key),
      offset: top - item.start,
    };
    lastTop.current = top;
  };
  const firstKey = useRef(rows[0]?.key);
  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element) {
      return;
    }
    if (isAtEnd) {
      element.scrollTop = element.scrollHeight;
    } else if (firstKey.current !== rows[0]?.key && anchor.current) {
      const { key, offset } = anchor.current;
      const item = list.measurementsCache.find(one => one.key === key);
      element.scrollTop = item ? item.start + offset : element.scrollTop;
    }
    firstKey.current = rows[0]?.key;
    noteAnchor(element.scrollTop);
    // eslint-disable-next-line react-hooks/exhaustive-deps -- the list itself never changes
  }, [rows, height, isAtEnd, spaceAbove]);

  const onScroll = ({
    scrollTop,
    scrollHeight,
    clientHeight,
  }: HTMLElement): void => {
    const below = scrollHeight - scrollTop - clientHeight;
    const moved = scrollTop - lastTop.current;
    noteAnchor(scrollTop);
    // Rows that grow as they are measured move the end away too, so only a move upwards counts as leaving it.
    if (moved < 0 && below > ROW_HEIGHT) {
      stayAtEnd(false);
    } else if (moved > 0 && below <= ROW_HEIGHT && !hasNewer) {
      stayAtEnd(true);
    }
    if (moved < 0 && scrollTop < NEAR_END && hasOlder) {
      session.loadOlder();
    } else if (moved > 0 && below < NEAR_END && hasNewer) {
      session.loadNewer();
    }
  };

  const sources = view.sources.filter(({ isRead }) => isRead);
  const nameOf = sourceNamer(sources);
  const sourceWidth = Math.max(
    0,
    ...sources.map(source => nameOf(source).length),
  );
  const more = (label: string, load: () => void): JSX.Element => (
    <Button variant="tertiary" loading={isPaging} onPress={load}>
      {label}
    </Button>
  );

  return (
    <div className={styles.frame}>
      <div
        ref={scroller}
        role="log"
        aria-label="Log lines"
        // A screen reader would never catch up.
        aria-live="off"
        // eslint-disable-next-line jsx-a11y/no-noninteractive-tabindex -- it scrolls, so the keyboard must reach it
        tabIndex={0}
        className={styles.scroller}
        style={{ height: `calc(100vh - ${spaceAbove + SPACE_BELOW}px)` }}
        onScroll={event => onScroll(event.currentTarget)}
      >
        <div className={styles.edge}>
          {hasOlder ? (
            more('Load older lines', () => session.loadOlder())
          ) : (
            <Text variant="body-small" color="secondary">
              There are no earlier matching lines.
            </Text>
          )}
        </div>
        <div style={{ height, position: 'relative' }}>
          {list.getVirtualItems().map(({ key, index, start }) => (
            <div
              key={key}
              ref={list.measureElement}
              data-index={index}
              data-with-source={sourceWidth > 0 || undefined}
              className={styles.row}
              style={{
                top: start - EDGE_HEIGHT,
                borderLeftColor:
                  sourceWidth > 0 ? sourceColour(rows[index]) : undefined,
              }}
            >
              <LogRow
                row={rows[index]}
                source={nameOf(rows[index])}
                sourceWidth={sourceWidth}
                isOpen={opened.includes(rows[index].key)}
                onToggle={toggle}
              />
            </div>
          ))}
        </div>
        {hasNewer && (
          <div className={styles.edge}>
            {more('Load newer lines', () => session.loadNewer())}
          </div>
        )}
      </div>
      {!isAtEnd && view.status === 'following' && (
        <div className={styles.toLatest}>
          <Button
            iconStart={<RiArrowDownLine />}
            onPress={() => stayAtEnd(true)}
          >
            Latest
          </Button>
        </div>
      )}
    </div>
  );
}
