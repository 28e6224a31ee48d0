import { explainDenials } from './explainDenials';

const SUBJECT = 'Your tier on prod is read, which may not';

const missing = (label: string, access: string) => ({
  label,
  decision: {
    allowed: false,
    reason: 'This text is not used.',
    missing: { subject: SUBJECT, access, advice: 'Ask your team.' },
  },
});
const unavailable = (label: string, reason: string) => ({
  label,
  decision: { allowed: false, reason },
});

describe('explainDenials', () => {
  it("names each control's missing permission, and says the rest once", () => {
    expect(
      explainDenials([
        missing('Roll back', 'update deployments in shop'),
        missing('Delete', 'delete deployments in shop'),
        missing('Edit YAML', 'update deployments in shop'),
      ]),
    ).toBe(
      `${SUBJECT} update deployments in shop (Roll back, Edit YAML); delete deployments in shop (Delete). Ask your team.`,
    );
  });

  it('groups other denials by their whole reason, whatever its wording', () => {
    const reason = 'Users may not open shells on prod. Use the logs.';
    expect(
      explainDenials([
        unavailable('Shell', reason),
        missing('Evict', 'create pods/eviction in shop'),
        unavailable('Port-forward', reason),
      ]),
    ).toBe(
      `${SUBJECT} create pods/eviction in shop (Evict). Ask your team. Shell, Port-forward: ${reason}`,
    );
  });

  it('is empty while every control is allowed or loading', () => {
    expect(
      explainDenials([
        { label: 'Scale', decision: { allowed: true } },
        { label: 'Shell' },
      ]),
    ).toBe('');
  });
});
