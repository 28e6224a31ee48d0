import { Handler, Request } from 'express';

/**
 * The rest of a rejected body must be read, or a client that is still sending would never read the response. Node would do
 * that as fast as it comes. Here all requests together get one chunk a millisecond.
 *
 * At most one request waits for a turn on each open connection. Otherwise small requests could arrive faster than their
 * turns, and fill the heap.
 */
export function discardUnreadBodies(): Handler {
  const waiting = new Map<Request['socket'], () => void>();
  let timer: NodeJS.Timeout | undefined;

  function giveTurn(): void {
    const [resume] = waiting.values();
    resume?.();
    timer = waiting.size > 0 ? setTimeout(giveTurn, 1) : undefined;
  }

  function turnOf({ socket }: Request): Promise<void> {
    return new Promise(resolve => {
      const resume = (): void => {
        waiting.delete(socket);
        socket.off('close', resume);
        resolve();
      };
      // An earlier request on this connection has arrived in full by now.
      waiting.get(socket)?.();
      waiting.set(socket, resume);
      socket.once('close', resume);
      timer ??= setTimeout(giveTurn, 1);
    });
  }

  async function discard(request: Request): Promise<void> {
    const chunks = request.iterator({ destroyOnReturn: false });
    while (!(await chunks.next()).done) {
      if (!request.complete && !request.socket.destroyed) {
        await turnOf(request);
      }
    }
  }

  return function discardUnreadBody(request, response, next) {
    response.once('prefinish', () => {
      const isBeingRead = request.listenerCount('readable') > 0;
      if (!request.complete && !isBeingRead) {
        discard(request).catch(() => request.destroy());
      }
    });
    next();
  };
}
