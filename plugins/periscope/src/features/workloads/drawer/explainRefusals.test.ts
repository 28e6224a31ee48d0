import { explainRefusals } from './explainRefusals';

const lacking = (label: string, right: string) => ({
  label,
  reason: `Your tier on prod is read, which may not ${right}. Ask your team.`,
});

describe('explainRefusals', () => {
  it("names each control's right, and says the rest once", () => {
    expect(
      explainRefusals([
        lacking('Roll back', 'update deployments in shop'),
        lacking('Delete', 'delete deployments in shop'),
        { label: 'Shell', reason: 'Shells are off on prod. Use the logs.' },
        lacking('Edit YAML', 'update deployments in shop'),
      ]),
    ).toBe(
      'Your tier on prod is read, which may not update deployments in shop (Roll back, Edit YAML); ' +
        'delete deployments in shop (Delete). Shells are off on prod (Shell). Ask your team. Use the logs.',
    );
  });
});
