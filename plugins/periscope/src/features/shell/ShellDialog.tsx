import { Alert, Button, Flex, Text } from '@backstage/ui';
import { RiRecordCircleLine } from '@remixicon/react';
import { useState } from 'react';
import { COLORS } from '../../components/colors';
import { useBlockedSocketAdvice } from '../../hooks/useBlockedSocketAdvice';
import { TERMINAL_FRAME } from './createTerminal';
import { ScreenReaderSwitch } from './ScreenReaderSwitch';
import { ShellEnd, ShellTarget } from './ShellConnection';
import { TerminalDialog } from './TerminalDialog';
import { useShell } from './useShell';

function wordsOf(
  end: ShellEnd,
  blockedSocketAdvice?: string,
): {
  status: 'info' | 'warning' | 'danger';
  title: string;
  description?: string;
} {
  switch (end.how) {
    case 'exited':
      return {
        status: end.exitCode === 0 ? 'info' : 'warning',
        title: `The shell exited with code ${end.exitCode}`,
      };
    case 'not-opened':
      return {
        status: 'danger',
        title: 'The shell was not opened',
        description: end.message,
      };
    case 'closed':
      return {
        status: 'warning',
        title: 'The shell has ended',
        description: end.message,
      };
    case 'no-program':
      return {
        status: 'warning',
        title: 'This container has no shell',
        description:
          'Its image has neither bash nor sh. Try another container of the pod, or add one with kubectl debug.',
      };
    default:
      return {
        status: 'danger',
        title: 'There is no connection to the shell',
        description:
          blockedSocketAdvice ??
          'Check your network. If it never connects, a proxy in front of Backstage may be blocking WebSockets.',
      };
  }
}

export default function ShellDialog(props: {
  target: ShellTarget;
  /** As the cluster is set up. The shell itself has the last word. */
  isRecorded: boolean;
  onClose(): void;
}): JSX.Element {
  const { target } = props;
  const [parent, setParent] = useState<HTMLElement | null>(null);
  const shell = useShell(target, parent);
  const { end, idleWarning, program, isRecorded = props.isRecorded } = shell;
  const blockedSocketAdvice = useBlockedSocketAdvice();
  const running =
    program === 'sh'
      ? 'This container has no bash, so this is sh.'
      : 'Running bash.';

  return (
    <TerminalDialog
      title={`Shell in ${target.container} of ${target.pod} on ${target.cluster}`}
      onClose={props.onClose}
    >
      <Flex gap="2" role="note">
        {isRecorded && (
          <RiRecordCircleLine
            size={16}
            color={COLORS.negative}
            style={{ flexShrink: 0, marginTop: 1 }}
            aria-hidden
          />
        )}
        <Text>
          {isRecorded
            ? 'This shell is recorded. You and audit admins can replay all that it prints, secrets included.'
            : 'The audit history says when this shell opened and closed. Its output is not recorded.'}
        </Text>
      </Flex>
      <div
        role="group"
        aria-label="Terminal"
        style={{ ...TERMINAL_FRAME, overflow: 'hidden' }}
      >
        <div ref={setParent} style={{ height: '100%' }} />
      </div>
      {idleWarning && (
        <Alert
          role="alert"
          status="warning"
          icon
          title={idleWarning}
          customActions={
            <Button size="small" variant="secondary" onPress={shell.keepOpen}>
              Keep it open
            </Button>
          }
        />
      )}
      {end ? (
        <Alert
          role="alert"
          icon
          {...wordsOf(end, blockedSocketAdvice)}
          customActions={
            end.how !== 'no-program' && (
              <Button
                size="small"
                variant="secondary"
                onPress={shell.startAgain}
              >
                New shell
              </Button>
            )
          }
        />
      ) : null}
      <Flex align="center" justify="between" gap="4">
        <Text role="status">
          {!end &&
            (shell.isRecorded === undefined
              ? 'Connecting…'
              : `${running} Shift+Tab leaves the terminal.`)}
        </Text>
        <ScreenReaderSwitch terminal={shell.terminal} />
      </Flex>
    </TerminalDialog>
  );
}
