import { ITerminalOptions, Terminal } from '@xterm/xterm';
import '@xterm/xterm/css/xterm.css';
import { CSSProperties } from 'react';

/** Dark in both themes, since programs pick their colours for that. */
const BACKGROUND = '#16181d';

export const TERMINAL_FRAME: CSSProperties = {
  background: BACKGROUND,
  border: '1px solid var(--bui-border-1)',
  borderRadius: 'var(--bui-radius-2)',
  padding: 'var(--bui-space-2)',
  minHeight: 0,
  flex: 1,
};

export function createTerminal(
  parent: HTMLElement,
  options: ITerminalOptions,
): Terminal {
  const terminal = new Terminal({
    fontFamily:
      getComputedStyle(parent).getPropertyValue('--bui-font-monospace') ||
      'monospace',
    fontSize: 13,
    minimumContrastRatio: 4.5,
    scrollback: 10_000,
    theme: { background: BACKGROUND, foreground: '#e6e6e6' },
    ...options,
  });
  terminal.attachCustomKeyEventHandler(({ key, ctrlKey, shiftKey, altKey }) => {
    const isClipboard =
      ctrlKey &&
      !altKey &&
      (key === 'v' || (key === 'c' && terminal.hasSelection()));
    // Tab and Escape are the shell's, so this is the keyboard's way out.
    const isLeaving =
      key === 'Tab' && (shiftKey || Boolean(options.disableStdin));
    return !isClipboard && !isLeaving;
  });
  terminal.open(parent);
  return terminal;
}
