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
import { useClients } from '../../api/useClients';
import { usePolling } from '../../api/usePolling';
import { Focus } from '../../routes';
import { useOnGrantChange } from '../elevation/useElevation';
import { PortForwardDialog } from './PortForwardDialog';
import type { ShellTarget } from './ShellConnection';

const ShellDialog = lazy(() => import('./ShellDialog'));

const KIND_WITH_PORTS =
  /^(\/(Pod|Service)|(apps)?\/(Deployment|StatefulSet|DaemonSet))$/;

export interface ShellControl {
  label: string;
  /** Undefined while it is being asked for. */
  permission?: AccessDecision;
  button: ReactNode;
}

/**
 * The drawer's Shell and Port-forward buttons, and their dialogs. Those are given apart, so that a terminal can stay on
 * screen when its pod has gone. What the buttons may do is asked again whenever `status` changes.
 */
export function useShellControls(
  focus: Focus,
  status: unknown,
): { controls: ShellControl[]; dialog: ReactNode } {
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
  const askedAt = useRef(status);
  useEffect(() => {
    if (askedAt.current !== undefined && askedAt.current !== status) {
      refresh();
    }
    askedAt.current = status;
  }, [status, refresh]);
  const [target, setTarget] = useState<ShellTarget>();
  const [isForwarding, setForwarding] = useState(false);

  const unknown: AccessDecision | undefined = failure && {
    allowed: false,
    reason: failure.message,
  };
  const exec = options ? execPermission(options) : unknown;
  const portForward = options?.portForward ?? unknown;
  const shellControl = {
    label: 'Shell',
    permission: exec,
    button: (
      <ShellButton
        containers={options?.containers ?? []}
        isDisabled={!exec?.allowed}
        onChoose={container =>
          setTarget({ cluster, namespace, pod: name, container })
        }
      />
    ),
  };
  const forwardControl = {
    label: 'Port-forward',
    permission: portForward,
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
  return {
    controls: applies
      ? [...(kind === 'Pod' ? [shellControl] : []), forwardControl]
      : [],
    dialog: (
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
    ),
  };
}

function execPermission({ exec, containers }: ShellOptions): AccessDecision {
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
