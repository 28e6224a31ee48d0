import { filterErrorOf, filtersOf, selectionOf } from './selection';

describe('the filters of a URL', () => {
  it('leave out what is empty, and what is no filter', () => {
    expect(
      selectionOf(new URLSearchParams('actor=writer&verb=&limit=9&record=1')),
    ).toEqual({ actor: 'writer' });
  });

  it.each([
    [{ outcome: 'constructor' }, 'is not an outcome'],
    [{ range: '2h' }, 'is not a time range'],
    [{ range: '1h', to: '2026-03-05' }, 'both a preset time range and times'],
    [{ from: 'March 5' }, 'is not a time such as'],
    [{ to: '2026-13-05' }, 'is not a time such as'],
    [
      { from: '2026-03-05T10:00:00Z', to: '2026-03-05T10:30:00+01:00' },
      'ends before it begins',
    ],
  ])('are rejected for %j', (selection, message) => {
    expect(filterErrorOf(selection)).toContain(message);
  });

  it('may be one instant', () => {
    expect(
      filterErrorOf({ from: '2026-03-05', to: '2026-03-05T00:00:00.000Z' }),
    ).toBeUndefined();
  });

  it('count a preset back from now', () => {
    jest
      .spyOn(Date, 'now')
      .mockReturnValueOnce(Date.parse('2026-03-05T10:00:00Z'));
    expect(filtersOf({ range: '24h', verb: 'logs' })).toEqual({
      verb: 'logs',
      from: '2026-03-04T10:00:00.000Z',
    });
  });
});
