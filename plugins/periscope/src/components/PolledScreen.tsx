import { Flex } from '@backstage/ui';
import { CSSProperties, ReactNode } from 'react';
import { Polled } from '../api/usePolling';
import { FailureAlert } from './FailureAlert';
import { LoadingCard } from './LoadingCard';

/** On a dark card, Backstage's own secondary text has a contrast of 4.0, and WCAG asks for 4.5. */
const READABLE = {
  '--bui-fg-secondary':
    'color-mix(in srgb, var(--bui-fg-primary) 66%, transparent)',
} as CSSProperties;

/** A tab's content, or else that it is loading or why it failed. */
export function PolledScreen<T>(props: {
  polled: Polled<T>;
  /** What is shown, such as "workloads". */
  subject: string;
  loadingLabel: string;
  children(value: T): ReactNode;
}): JSX.Element {
  const { value, failure, refresh } = props.polled;
  return (
    <Flex direction="column" gap="4" style={READABLE}>
      {failure && (
        <FailureAlert
          subject={props.subject}
          failure={failure}
          isStale={value !== undefined}
          onRetry={refresh}
        />
      )}
      {value !== undefined && props.children(value)}
      {value === undefined && !failure && (
        <LoadingCard label={props.loadingLabel} />
      )}
    </Flex>
  );
}
