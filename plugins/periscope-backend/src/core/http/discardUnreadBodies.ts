import { Handler, Request } from 'express';
import { setTimeout as sleep } from 'node:timers/promises';

/**
 * The rest of a rejected body must be read, or a client that is still sending would never read the answer. Node would do
 * that as fast as it comes. Here all requests together get one chunk a millisecond.
 */
export function discardUnreadBodies(): Handler {
  let turn = Promise.resolve();

  async function discard(request: Request): Promise<void> {
    const chunks = request.iterator({ destroyOnReturn: false });
    while (!(await chunks.next()).done) {
      turn = turn.then(() => sleep(1));
      await turn;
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
