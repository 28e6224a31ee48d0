import { randomInt } from 'node:crypto';
import { freePort, isPortFree } from './freePort';

jest.mock('node:crypto', () => ({
  randomInt: jest.fn(jest.requireActual('node:crypto').randomInt),
}));

it('hands out a port once, though nothing listens there yet', async () => {
  const first = await freePort();
  expect(await isPortFree(first)).toBe(true);

  jest.mocked(randomInt).mockImplementationOnce(() => first);
  expect(await freePort()).not.toBe(first);
});
