import { CSSProperties } from 'react';

const MAX_LINES = 5000;

const BLOCK: CSSProperties = {
  margin: 0,
  maxHeight: 360,
  overflow: 'auto',
  padding: 'var(--bui-space-2) 0',
  border: '1px solid var(--bui-border-1)',
  borderRadius: 'var(--bui-radius-2)',
  font: '12px/1.5 var(--bui-font-monospace)',
};

const DIFF_LINES: Record<string, CSSProperties> = {
  '+': {
    background: 'color-mix(in srgb, var(--bui-fg-positive) 18%, transparent)',
  },
  '-': {
    background: 'color-mix(in srgb, var(--bui-fg-negative) 18%, transparent)',
  },
  '@': { color: 'var(--bui-fg-secondary)' },
};

/** YAML, or a unified diff of it, as text. */
export function CodeBlock(props: {
  label: string;
  text: string;
  isDiff: boolean;
}): JSX.Element {
  // A diff begins with the two lines that name its sides.
  const lines = props.text.split('\n').slice(props.isDiff ? 2 : 0, -1);
  const hidden = lines.length - MAX_LINES;
  return (
    // eslint-disable-next-line jsx-a11y/no-noninteractive-tabindex -- it scrolls, so the keyboard must reach it
    <pre role="group" aria-label={props.label} tabIndex={0} style={BLOCK}>
      <div style={{ width: 'max-content', minWidth: '100%' }}>
        {lines.slice(0, MAX_LINES).map((line, index) => (
          <div
            key={index}
            style={{
              padding: '0 var(--bui-space-3)',
              ...(props.isDiff && DIFF_LINES[line[0]]),
            }}
          >
            {line || ' '}
          </div>
        ))}
        {hidden > 0 && (
          <strong>{`  … and ${hidden} more lines, which are not shown`}</strong>
        )}
      </div>
    </pre>
  );
}
