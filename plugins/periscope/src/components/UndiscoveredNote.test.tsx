import { render, screen } from '@testing-library/react';
import { UndiscoveredNote } from './UndiscoveredNote';

describe('UndiscoveredNote', () => {
  it('names the first five group versions, and counts the rest', () => {
    const undiscovered = [...'abcdefg'].map(group => `${group}.io/v1`);
    render(<UndiscoveredNote title="Partial" undiscovered={undiscovered} />);
    expect(screen.getByRole('note').textContent).toContain(
      'd.io/v1, e.io/v1, and 2 more.',
    );
  });

  it('is absent if discovery worked', () => {
    render(<UndiscoveredNote title="Partial" undiscovered={undefined} />);
    expect(screen.queryByRole('note')).toBeNull();
  });
});
