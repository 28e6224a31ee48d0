import { Flex } from '@backstage/ui';
import { ReactNode } from 'react';
import { Polled } from '../hooks/usePolling';
import { FailureAlert } from './FailureAlert';
import { LoadingCard } from './LoadingCard';
import { READABLE } from './readable';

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
