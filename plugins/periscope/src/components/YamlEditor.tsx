import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { yaml } from '@codemirror/lang-yaml';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { Compartment, EditorState } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { useEffect, useRef, useState } from 'react';
import { editorTheme } from './editorTheme';

export interface LineError {
  line: number;
  message: string;
}

const readOnly = new Compartment();

export function YamlEditor(props: {
  text: string;
  /** Must be memoized. */
  errors: LineError[];
  isReadOnly: boolean;
  onChange(text: string): void;
}): JSX.Element {
  const { text, errors, isReadOnly } = props;
  const parent = useRef<HTMLDivElement>(null);
  const onChange = useRef(props.onChange);
  onChange.current = props.onChange;
  const [view, setView] = useState<EditorView>();

  useEffect(() => {
    const created = new EditorView({
      parent: parent.current ?? undefined,
      extensions: [
        lineNumbers(),
        lintGutter(),
        history(),
        // Tab is left to move the focus. YAML has no use for it.
        keymap.of([...defaultKeymap, ...historyKeymap]),
        yaml(),
        editorTheme,
        placeholder('Paste YAML or JSON here, or drop a file.'),
        readOnly.of([]),
        EditorView.contentAttributes.of({
          'aria-label': 'Manifest',
          tabindex: '0',
        }),
        // The editor would insert a dropped file as UTF-8 whatever it is. The card around it reads the bytes.
        EditorView.domEventHandlers({
          drop: event => Boolean(event.dataTransfer?.files.length),
        }),
        EditorView.updateListener.of(update => {
          if (
            update.transactions.some(
              t => t.docChanged && !t.isUserEvent('load'),
            )
          ) {
            onChange.current(update.state.doc.toString());
          }
        }),
      ],
    });
    setView(created);
    return () => created.destroy();
  }, []);

  useEffect(() => {
    if (view && view.state.doc.toString() !== text) {
      view.dispatch({
        changes: { from: 0, to: view.state.doc.length, insert: text },
        userEvent: 'load',
      });
    }
  }, [view, text]);

  useEffect(() => {
    view?.dispatch({
      effects: readOnly.reconfigure(EditorState.readOnly.of(isReadOnly)),
    });
  }, [view, isReadOnly]);

  useEffect(() => {
    if (view) {
      const { doc } = view.state;
      const diagnostics = errors.map(({ line, message }) => {
        const { from, to } = doc.line(Math.min(line, doc.lines));
        return { from, to, message, severity: 'error' as const };
      });
      view.dispatch(setDiagnostics(view.state, diagnostics));
    }
  }, [view, errors]);

  return (
    <div
      ref={parent}
      style={{ height: 'clamp(320px, 100vh - 420px, 720px)' }}
    />
  );
}
