import { Button, Menu, MenuItem, MenuTrigger } from '@backstage/ui';
import {
  AccessDecision,
  ShellOptions,
} from '@periscope/plugin-periscope-common';
import { RiArrowDownSLine, RiTerminalBoxLine } from '@remixicon/react';
import {
  lazy,
  ReactNode,
  Suspense,
  useCallback,
  useEffect,
  useRef,
  useState,
} from 'react';
import { Control } from '../../components/Control';
import { useReasonPrompt } from '../../components/useReasonPrompt';
import { useClients } from '../../hooks/useClients';
import { useOnGrantChange } from '../../hooks/useOnGrantChange';
import { usePolling } from '../../hooks/usePolling';
import { Focus } from '../../routes';
import { PortForwardDialog } from './PortForwardDialog';
import type { ShellTarget } from './ShellConnection';

const ShellDialog = lazy(() => import('./ShellDialog'));

const KIND_WITH_PORTS =
  /^(\/(Pod|Service)|(apps)?\/(Deployment|StatefulSet|DaemonSet))$/;

/**
 * Gives its children the Shell and Port-forward buttons. It renders their dialogs itself, so that a terminal stays on
 * screen when its pod has gone. The decisions are loaded again whenever `status` changes.
 */
export function ShellControls({
  focus,
  status,
  children,
}: {
  focus: Focus;
  status?: string;
  children(controls: Control[]): ReactNode;
}): JSX.Element {
  const clients = useClients();
  const { cluster, apiGroup = '', kind, namespace = '', name } = focus;
  const applies = KIND_WITH_PORTS.test(`${apiGroup}/${kind}`);
  const {
    value: options,
    failure,
    refresh,
  } = usePolling(
    useCallback(
      async (signal: AbortSignal) =>
        applies
          ? clients.shells.options({ cluster, kind, namespace, name }, signal)
          : undefined,
      [clients, applies, cluster, kind, namespace, name],
    ),
  );
  useOnGrantChange(refresh);
  const loadedFor = useRef(status);
  useEffect(() => {
    if (loadedFor.current !== undefined && loadedFor.current !== status) {
      refresh();
    }
    loadedFor.current = status;
  }, [status, refresh]);
  const [target, setTarget] = useState<ShellTarget>();
  const [isForwarding, setForwarding] = useState(false);
  const { ask, dialog } = useReasonPrompt();

  const unknown: AccessDecision | undefined = failure && {
    allowed: false,
    reason: failure.message,
  };
  const exec = options ? execDecision(options) : unknown;
  const portForward = options?.portForward ?? unknown;
  const shellControl = {
    id: 'shell',
    label: 'Shell',
    decision: exec,
    button: (
      <ShellButton
        containers={options?.containers ?? []}
        isDisabled={!exec?.allowed}
        onChoose={container =>
          ask('Open the shell', [cluster], reason =>
            setTarget({ cluster, namespace, pod: name, container, reason }),
          )
        }
      />
    ),
  };
  const forwardControl = {
    id: 'port-forward',
    label: 'Port-forward',
    decision: portForward,
    button: (
      <Button
        variant="secondary"
        isDisabled={!portForward?.allowed}
        onPress={() => setForwarding(true)}
      >
        Port-forward
      </Button>
    ),
  };
  const controls =
    kind === 'Pod' ? [shellControl, forwardControl] : [forwardControl];
  return (
    <>
      {children(applies ? controls : [])}
      {dialog}
      <Suspense>
        {target && (
          <ShellDialog
            target={target}
            isRecorded={options?.recorded ?? true}
            onClose={() => setTarget(undefined)}
          />
        )}
        {isForwarding && (
          <PortForwardDialog
            focus={focus}
            declared={options?.ports ?? []}
            onClose={() => setForwarding(false)}
          />
        )}
      </Suspense>
    </>
  );
}

function execDecision({ exec, containers }: ShellOptions): AccessDecision {
  return !exec.allowed || containers.some(({ isRunning }) => isRunning)
    ? exec
    : { allowed: false, reason: 'None of its containers is running.' };
}

function ShellButton(props: {
  containers: ShellOptions['containers'];
  isDisabled: boolean;
  onChoose(container: string): void;
}): JSX.Element {
  const { containers, isDisabled, onChoose } = props;
  const look = {
    variant: 'secondary',
    iconStart: <RiTerminalBoxLine />,
    isDisabled,
  } as const;
  if (containers.length <= 1) {
    return (
      <Button {...look} onPress={() => onChoose(containers[0].name)}>
        Shell
      </Button>
    );
  }
  return (
    <MenuTrigger>
      <Button {...look} iconEnd={<RiArrowDownSLine />}>
        Shell
      </Button>
      <Menu>
        {containers.map(({ name, isRunning }) => (
          <MenuItem
            key={name}
            isDisabled={!isRunning}
            onAction={() => onChoose(name)}
          >
            {isRunning ? name : `${name} (not running)`}
          </MenuItem>
        ))}
      </Menu>
    </MenuTrigger>
  );
}
