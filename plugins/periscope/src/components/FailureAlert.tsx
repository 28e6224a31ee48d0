import { Alert, Button } from '@backstage/ui';
import { RiLockLine } from '@remixicon/react';
import { Failure } from '../api/describeFailure';

/** Why a screen has nothing, or nothing new, to show. */
export function FailureAlert(props: {
  /** What failed to load, such as "workloads". */
  subject: string;
  failure: Failure;
  isStale: boolean;
  onRetry(): void;
}): JSX.Element {
  const { subject, failure, isStale, onRetry } = props;
  if (failure.status === 403) {
    return (
      <Alert
        role="alert"
        status="warning"
        icon={<RiLockLine />}
        title={`You do not have access to the ${subject}`}
        description={failure.message}
      />
    );
  }
  return (
    <Alert
      role="alert"
      status="danger"
      icon
      title={
        isStale
          ? `The ${subject} below may be out of date`
          : `The ${subject} could not be loaded`
      }
      description={failure.message}
      customActions={
        <Button size="small" variant="secondary" onPress={onRetry}>
          Try again
        </Button>
      }
    />
  );
}
