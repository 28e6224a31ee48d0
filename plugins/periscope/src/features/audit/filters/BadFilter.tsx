import { Alert } from '@backstage/ui';

export function BadFilter({ message }: { message: string }): JSX.Element {
  return (
    <Alert
      role="alert"
      status="danger"
      icon
      title="A filter cannot be used"
      description={message}
      style={{ overflowWrap: 'anywhere' }}
    />
  );
}
