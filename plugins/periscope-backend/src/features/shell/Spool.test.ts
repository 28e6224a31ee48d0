import { Spool, SpoolBudget } from './Spool';

const MIB = Buffer.alloc(1024 * 1024);
const fill = (spool: Spool, message = MIB) => {
  const releases = [];
  while (!spool.isFull) {
    releases.push(spool.add(message));
  }
  return releases;
};

describe('Spool', () => {
  it('holds 32 MiB a command and 128 MiB in all, and takes more once that is sent', () => {
    const budget = new SpoolBudget();
    const held = Array.from({ length: 5 }, () => fill(new Spool(budget)));
    expect(held.map(releases => releases.length)).toEqual([32, 32, 32, 32, 0]);
    held.flat().forEach(release => release());
    expect(budget.usedBytes).toBe(0);
  });

  it('is filled by tiny messages too', () => {
    expect(
      fill(new Spool(new SpoolBudget()), Buffer.of(1, 0)).length,
    ).toBeLessThan(33_000);
  });
});
