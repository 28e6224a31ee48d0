import { KeyboardEvent, useState } from 'react';

/** A field's text, which becomes a filter on Enter or on leaving the field: half a name matches nothing. */
export function useDraftOf(
  value: string,
  onCommit: (text: string) => void,
): {
  text: string;
  setText(text: string): void;
  handlers: { onBlur(): void; onKeyDown(event: KeyboardEvent): void };
} {
  const [text, setText] = useState(value);
  const [shownValue, setShownValue] = useState(value);
  if (value !== shownValue) {
    setShownValue(value);
    setText(value);
  }
  const commit = (): void => {
    if (text !== value) {
      setText(text.trim());
      onCommit(text.trim());
    }
  };
  return {
    text,
    setText,
    handlers: {
      onBlur: commit,
      onKeyDown: ({ key }) => key === 'Enter' && commit(),
    },
  };
}
