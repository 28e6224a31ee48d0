import { MAX_CALLS_A_TUNNEL } from '@periscope/agent';
import { PassThrough } from 'node:stream';
import { TunnelTransport } from './TunnelTransport';

/** Stands in for a tunnel with more open calls than a test can afford. It answers each new one with its status. */
function tunnelWith(openCalls: number, status: number) {
  return {
    openCalls,
    takesCalls: true,
    open() {
      const stream = new PassThrough();
      setImmediate(() => stream.emit('response', { ':status': status }));
      return stream;
    },
  };
}

function send(tunnels, call) {
  const choose = async (_, except) => tunnels.find(one => one !== except);
  return new TunnelTransport('prod', { choose }).send({
    method: 'GET',
    target: '/api/v1/pods',
    headers: {},
    signal: new AbortController().signal,
    ...call,
  });
}

describe('a tunnel that is nearly full', () => {
  const full = tunnelWith(MAX_CALLS_A_TUNNEL * 0.9, 200);

  it('takes no more watches, and still takes a write', async () => {
    await expect(send([full], { isWatch: true })).rejects.toMatchObject({
      message: expect.stringContaining('as many watches as it can'),
      mayHaveArrived: false,
    });
    expect((await send([full], { method: 'DELETE' })).status).toBe(200);
  });

  it('leaves a watch to another agent', async () => {
    const other = tunnelWith(full.openCalls - 1, 206);
    expect((await send([full, other], { isWatch: true })).status).toBe(206);
  });
});
