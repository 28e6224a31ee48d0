import { ReactNode } from 'react';

/** Lets a table scroll sideways in a narrow window, rather than squeeze its columns to nothing. */
export function Sideways({
  children,
  minWidth = 900,
}: {
  children: ReactNode;
  minWidth?: number;
}): JSX.Element {
  return (
    <div style={{ overflowX: 'auto' }}>
      <div style={{ minWidth }}>{children}</div>
    </div>
  );
}
