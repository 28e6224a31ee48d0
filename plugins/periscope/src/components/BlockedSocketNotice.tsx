import { Alert } from '@backstage/ui';
import { useBlockedSocketAdvice } from '../hooks/useBlockedSocketAdvice';

/** Renders nothing unless the page's Content Security Policy has blocked a WebSocket to the backend. */
export function BlockedSocketNotice(props: {
  /** What the user loses on this screen. */
  title: string;
}): JSX.Element | null {
  const advice = useBlockedSocketAdvice();
  return advice ? (
    <Alert
      role="note"
      status="info"
      icon
      title={props.title}
      description={advice}
    />
  ) : null;
}
