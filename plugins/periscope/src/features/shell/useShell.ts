import {
  discoveryApiRef,
  identityApiRef,
  useApi,
} from '@backstage/frontend-plugin-api';
import { FitAddon } from '@xterm/addon-fit';
import { Terminal } from '@xterm/xterm';
import { useEffect, useRef, useState } from 'react';
import { createTerminal } from './createTerminal';
import { ShellConnection, ShellEnd, ShellTarget } from './ShellConnection';

export interface ShellState {
  program: 'bash' | 'sh';
  /** Undefined until it is open. */
  isRecorded?: boolean;
  idleWarning?: string;
  end?: ShellEnd;
}

/** Runs bash, or else sh, in a terminal that fills `parent`. The terminal keeps its text from one start to the next. */
export function useShell(
  target: ShellTarget,
  parent: HTMLElement | null,
): ShellState & { terminal?: Terminal; startAgain(): void; keepOpen(): void } {
  const discovery = useApi(discoveryApiRef);
  const identity = useApi(identityApiRef);
  const [terminal, setTerminal] = useState<Terminal>();
  const [state, setState] = useState<ShellState>({ program: 'bash' });
  const [starts, setStarts] = useState(0);
  const connection = useRef<ShellConnection>();

  useEffect(() => {
    if (!parent) {
      return undefined;
    }
    const created = createTerminal(parent, { cursorBlink: true });
    const fit = new FitAddon();
    created.loadAddon(fit);
    fit.fit();
    const observer = new ResizeObserver(() => fit.fit());
    observer.observe(parent);
    setTerminal(created);
    return () => {
      observer.disconnect();
      created.dispose();
    };
  }, [parent]);

  useEffect(() => {
    if (!terminal) {
      return undefined;
    }
    const stopped = new AbortController();
    const run = (program: ShellState['program']): Promise<ShellEnd> => {
      setState({ program });
      connection.current = new ShellConnection(
        { discovery, identity },
        terminal,
        {
          onOpen(isRecorded) {
            setState({ program, isRecorded });
            terminal.focus();
          },
          onIdle: idleWarning =>
            setState(now =>
              now.idleWarning === idleWarning ? now : { ...now, idleWarning },
            ),
        },
      );
      return connection.current
        .run(target, program, stopped.signal)
        .catch(() => ({ how: 'lost' }));
    };
    void run('bash')
      .then(end => (end.how === 'no-program' ? run('sh') : end))
      .then(
        end =>
          stopped.signal.aborted ||
          setState(now => ({ ...now, idleWarning: undefined, end })),
      );
    return () => stopped.abort();
  }, [discovery, identity, target, terminal, starts]);

  return {
    ...state,
    terminal,
    startAgain() {
      // A soft reset, since the last program may have left the terminal in a mode of its own.
      terminal?.write('\x1b[!p\r\n');
      setStarts(starts + 1);
    },
    keepOpen() {
      connection.current?.keepOpen();
      terminal?.focus();
    },
  };
}
