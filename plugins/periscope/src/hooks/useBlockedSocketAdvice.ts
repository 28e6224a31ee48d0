import { useSyncExternalStore } from 'react';
import { blockedSocketOrigin } from '../api/openSocket';

/** The cause and its fix, if the page's Content Security Policy has blocked a WebSocket to the backend. */
export function useBlockedSocketAdvice(): string | undefined {
  const origin = useSyncExternalStore(
    blockedSocketOrigin.subscribe,
    blockedSocketOrigin.current,
  );
  return (
    origin &&
    `This portal's Content Security Policy blocks WebSockets to the backend. Ask its administrator to add ${origin} to backend.csp.connect-src in app-config.`
  );
}
