import { Switch } from '@backstage/ui';
import type { Terminal } from '@xterm/xterm';

/** Off by default, since it slows a terminal down. */
export function ScreenReaderSwitch({
  terminal,
}: {
  terminal?: Terminal;
}): JSX.Element {
  return (
    <Switch
      label="Screen reader"
      style={{ flexShrink: 0 }}
      onChange={isOn => {
        if (terminal) {
          terminal.options.screenReaderMode = isOn;
        }
      }}
    />
  );
}
