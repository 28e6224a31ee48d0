import { Callers } from './Callers';

describe('a token that was just verified', () => {
  const credentials = jest.fn();
  const callers = new Callers(
    { httpAuth: { credentials } },
    { find: async ({ principal }) => principal },
    { activeGrants: { heldBy: () => [] } },
  );
  const identify = token =>
    callers.identify({ headers: { authorization: `Bearer ${token}` } });

  it('is not verified again, stands for no other token, and ends when it expires', async () => {
    const expiresAt = new Date(Date.now() + 5000);
    credentials.mockResolvedValueOnce({ principal: { ref: 'a' }, expiresAt });
    credentials.mockRejectedValue(new Error('rejected'));

    await identify('first');
    expect((await identify('first')).user.ref).toBe('a');
    await expect(identify('second')).rejects.toThrow('rejected');
    expiresAt.setTime(Date.now());
    await expect(identify('first')).rejects.toThrow('rejected');
  });
});
