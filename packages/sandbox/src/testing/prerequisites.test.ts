import { canRun } from './prerequisites';

describe('a suite whose prerequisite is missing', () => {
  const { env } = process;
  afterEach(() => {
    process.env = env;
    jest.restoreAllMocks();
  });

  it('is skipped loudly, with the remedy', () => {
    process.env = { PATH: '' };
    const write = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
    expect(canRun('vetting', ['go'])).toBe(false);
    expect(write).toHaveBeenCalledWith(
      expect.stringMatching(/SKIPPED "vetting".*Install Go/),
    );
  });

  it('fails when CI is set', () => {
    process.env = { PATH: '', CI: 'true' };
    expect(() => canRun('vetting', ['go'])).toThrow('Install Go');
  });
});
