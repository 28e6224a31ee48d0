import { ResponseError } from '@backstage/errors';
import { act, renderHook } from '@testing-library/react';
import { usePolling } from './usePolling';

function responseError(status) {
  const body = {
    error: { name: 'SomeError', message: `said ${status}` },
    response: { statusCode: status },
  };
  return ResponseError.fromResponse({
    status,
    headers: new Map([['content-type', 'application/json']]),
    text: async () => JSON.stringify(body),
  });
}

const pass = ms => act(() => jest.advanceTimersByTimeAsync(ms));

describe('usePolling', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => {
    jest.useRealTimers();
    jest.restoreAllMocks();
  });

  it('keeps the last answer through an outage, and drops it when access is denied', async () => {
    const load = jest
      .fn()
      .mockResolvedValueOnce('pods')
      .mockRejectedValueOnce(await responseError(503))
      .mockRejectedValueOnce(await responseError(403));
    const { result } = renderHook(() => usePolling(load, 1000));
    await pass(1000);
    expect(result.current).toMatchObject({
      value: 'pods',
      failure: { message: 'said 503' },
    });
    await pass(1000);
    expect(result.current).toMatchObject({
      value: undefined,
      failure: { status: 403 },
    });
  });

  it("never shows one entity's answer for another", async () => {
    const { result, rerender } = renderHook(load => usePolling(load, 1000), {
      initialProps: async () => 'first',
    });
    await pass(0);
    expect(result.current.value).toBe('first');
    rerender(() => new Promise(() => {}));
    expect(result.current.value).toBeUndefined();
  });

  it('rests while the page is hidden, and stops when it is left', async () => {
    const load = jest.fn().mockResolvedValue('pods');
    const hidden = jest.spyOn(document, 'hidden', 'get').mockReturnValue(true);
    const { unmount } = renderHook(() => usePolling(load, 1000));
    await pass(5000);
    expect(load).toHaveBeenCalledTimes(1);
    hidden.mockReturnValue(false);
    await pass(1000);
    unmount();
    await pass(5000);
    expect(load).toHaveBeenCalledTimes(2);
  });
});
