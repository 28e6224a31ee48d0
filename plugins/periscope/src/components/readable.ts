import { CSSProperties } from 'react';

/** On a dark card, Backstage's own secondary text has a contrast of 4.0, and less on a hovered row. WCAG asks for 4.5. */
export const READABLE = {
  '--bui-fg-secondary':
    'color-mix(in srgb, var(--bui-fg-primary) 72%, transparent)',
} as CSSProperties;
