import { Alert } from '@backstage/ui';
import { Failure } from '../api/describeFailure';

export function ActionFailure({
  failure,
}: {
  failure?: Failure;
}): JSX.Element | null {
  return failure ? (
    <Alert
      role="alert"
      status="danger"
      icon
      title={
        (failure.status ?? 500) < 500
          ? 'Nothing was changed'
          : 'The action was not confirmed'
      }
      description={failure.message}
    />
  ) : null;
}
