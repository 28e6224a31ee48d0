import {
  LoggerService,
  RootLifecycleService,
} from '@backstage/backend-plugin-api';
import { LIVE_PROTOCOL } from '@periscope/plugin-periscope-common';
import { WebSocketServer } from 'ws';
import { Grants } from '../../core/grantStore/openGrants';
import { errorAsStatus } from '../../core/http/errorAsStatus';
import { WebSocketRouter } from '../../core/http/WebSocketRouter';
import {
  answerPings,
  rejectHandshake,
  tokenOfHandshake,
} from '../../core/http/webSockets';
import { AccessPolicy } from '../../core/identity/AccessPolicy';
import { Caller, Callers } from '../../core/identity/Callers';
import { LiveTopics } from '../../core/identity/LiveSubscription';
import { HttpError } from '../../core/util/HttpError';
import { TokenBuckets } from '../../core/util/TokenBuckets';
import { LiveSocket, MAX_SUBSCRIPTIONS_PER_USER } from './LiveSocket';

const MAX_REQUEST_BYTES = 64 * 1024;
/** For each user. A subscription costs a dozen calls to each of its clusters. */
const MESSAGE_RATE = { burst: 1000, intervalMs: 50 };

/** The `live` WebSocket. Backstage checks a token once, at the handshake; everything after that is checked here. */
export function serveLive(
  {
    webSockets,
    logger,
    rootLifecycle,
  }: {
    webSockets: WebSocketRouter;
    logger: LoggerService;
    rootLifecycle: RootLifecycleService;
  },
  {
    callers,
    grants,
    policy,
  }: { callers: Callers; grants: Grants; policy: AccessPolicy },
  topics: LiveTopics,
): void {
  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    autoPong: false,
    // One message a turn of the event loop, however many a client packs into a read.
    allowSynchronousEvents: false,
    maxPayload: MAX_REQUEST_BYTES,
    // Never the token, which would then be in the answer's headers.
    handleProtocols: offered => offered.has(LIVE_PROTOCOL) && LIVE_PROTOCOL,
  });
  const messageRates = new TokenBuckets(MESSAGE_RATE);
  const byUser = new Map<string, Set<LiveSocket>>();
  grants.activeGrants.onChange(ref =>
    byUser.get(ref)?.forEach(live => void live.renew()),
  );
  rootLifecycle.addBeforeShutdownHook(() => {
    byUser.forEach(sockets =>
      sockets.forEach(live => live.close(1001, 'The backend is stopping')),
    );
  });

  webSockets.add({
    path: '/live',
    async handler({ request, socket, head, authProtocol }) {
      const token = tokenOfHandshake(request, authProtocol);
      const address = request.ip;
      const signIn = (given: string): Promise<Caller> =>
        callers.fromToken(given, address);
      let caller: Caller;
      try {
        caller = await signIn(token);
        await policy.clustersFor(caller.user);
        if (
          (byUser.get(caller.user.ref)?.size ?? 0) >= MAX_SUBSCRIPTIONS_PER_USER
        ) {
          throw new HttpError(
            429,
            `You already have ${MAX_SUBSCRIPTIONS_PER_USER} live sockets open. Close some pages.`,
          );
        }
      } catch (error) {
        rejectHandshake(socket, errorAsStatus(error, logger));
        return;
      }

      server.handleUpgrade(request, socket, head, webSocket => {
        answerPings(webSocket);
        const { ref } = caller.user;
        const sockets = byUser.get(ref) ?? new Set();
        const subscriptionCount = (): number =>
          [...sockets].reduce((sum, { size }) => sum + size, 0);
        const live = new LiveSocket(webSocket, caller, token, {
          topics,
          signIn,
          subscriptionCount,
          mayReceive: () => messageRates.take(ref),
        });
        byUser.set(ref, sockets.add(live));
        webSocket.once(
          'close',
          () =>
            sockets.delete(live) && sockets.size === 0 && byUser.delete(ref),
        );
      });
    },
  });
}
