import { TestPortal } from '../../__testUtils__/TestPortal';

describe('the warning about catalog.rules', () => {
  it.each([
    [{ allow: ['Component', 'Group'] }, true],
    [{ allow: [{ kind: 'user' }] }, true],
    [{ allow: ['User'], locations: [{ type: 'url' }] }, true],
    [
      {
        allow: ['User'],
        locations: [{ type: 'url', pattern: 'https://git.example.com/org/**' }],
      },
      false,
    ],
    [{ allow: ['Component', 'Resource'] }, false],
  ])('for %j is given: %s', async (rule, expected) => {
    const portal = await TestPortal.start({
      config: { catalog: { rules: [rule] } },
    });
    await portal.stop();
    expect(
      portal.logLines.some(line =>
        line.includes('catalog.rules[0] lets any location'),
      ),
    ).toBe(expected);
  });
});
