import { AccessDecision } from './access';

/** The subresources of a pod that the `upgrade` WebSocket can open. */
export const UPGRADE_VERBS = ['exec', 'attach', 'portforward'] as const;

/** The type of a session on the `upgrade` WebSocket. It is also the verb of the session's opening audit record. */
export type UpgradeVerb = (typeof UPGRADE_VERBS)[number];

/** The channels of Kubernetes' exec and attach protocols. The first byte of each binary message names its channel. */
export const SHELL_CHANNELS = {
  stdin: 0,
  stdout: 1,
  stderr: 2,
  status: 3,
  resize: 4,
} as const;

/** How often the `upgrade` WebSocket sends a `heartbeat` and checks the user's access again, in milliseconds. */
export const SHELL_HEARTBEAT_MS = 20_000;

/** The reasons why a shell or a port-forward can end, each with the text of its closing audit record. */
export const SHELL_ENDINGS = {
  exited: 'The command exited',
  failed: 'The command could not be run',
  disconnected: 'The client disconnected',
  idle: 'Closed for being idle',
  'access-lost':
    "Closed because the user's access changed, or could not be checked",
  locked: 'Closed because the user was locked',
  terminated: 'Closed from the list of open sessions',
  'token-expired': 'Closed because the sign-in expired',
  'bad-message': 'Closed because the client sent a malformed message',
  'recording-failed': 'Closed because its recording could not be stored',
  'recording-full': 'Closed because its recording reached 10 MiB',
  'cluster-closed': 'The cluster closed the connection',
  'end-of-input':
    'Closed because the cluster cannot pass on the end of input in another way',
  'output-unsure': 'The command ended, and its output may be incomplete',
  shutdown: 'Closed because the backend stopped',
  'backend-lost':
    'The backend crashed or lost its database, so the end was not seen',
} as const;

/** Why a shell or a port-forward ended, in its `closed` message and its closing audit record. */
export type ShellEnding = keyof typeof SHELL_ENDINGS;

/** The fields of an audit record that relate to a shell, a port-forward or a replay. */
export interface ShellDetails {
  container?: string;
  /** The program that was run. Its arguments are only in the recording. */
  program?: string;
  /** Whether the session had a terminal. */
  tty?: boolean;
  /** The ID for `GET shell/recordings/:id`, if the output is recorded. */
  recording?: string;
  ended?: ShellEnding;
  exitCode?: number;
  durationMs?: number;
  /** The SHA-256 hash of the recording's asciicast file, in hex. */
  recordingHash?: string;
  /** Whether the recording lacks some of the shell's output. */
  recordingCut?: boolean;
}

/**
 * A control message from the client on the `upgrade` WebSocket. With `control=true`, these are sent as JSON in text
 * messages, while binary messages carry Kubernetes' own protocol.
 */
export type ShellRequest =
  /** Replaces the socket's token with a newer one of the same user. */
  | { type: 'token'; token: string }
  /** Pauses or resumes output. A browser needs this for back-pressure, because it cannot stop reading a socket. */
  | { type: 'pause' | 'resume' }
  /** Resets the idle timer. */
  | { type: 'active' };

/**
 * A control message from the server on the `upgrade` WebSocket, with `control=true`. The first message is `opened`, or
 * `refused` if the session could not be opened.
 */
export type ShellMessage =
  | { type: 'opened'; requestId: string; recorded: boolean }
  | { type: 'refused'; status: number; message: string }
  | { type: 'heartbeat' }
  | { type: 'idle'; secondsLeft: number; message: string }
  | { type: 'closed'; ended: ShellEnding; message: string; exitCode?: number };

/** The response of `GET clusters/:cluster/shell`: what the user can open on a pod, a workload or a Service. */
export interface ShellOptions {
  /** Whether the user may open a shell. */
  exec: AccessDecision;
  /** Whether the user may forward a port. */
  portForward: AccessDecision;
  /** Whether a shell's output is recorded. */
  recorded: boolean;
  /** How long a shell may be idle before it is closed. Null if there is no limit. */
  idleMinutes: number | null;
  /** A pod's containers. The first is the one that kubectl would choose. */
  containers: Array<{ name: string; isRunning: boolean }>;
  /** The TCP ports that the object declares. */
  ports: number[];
}

/** The response of `GET shell/recordings/:id`: the recorded output of a shell. */
export interface ShellRecording {
  /** The recording, as an asciicast v2 file. */
  cast: string;
  /**
   * Whether the recording matches the hash in the closing audit record. It is `open` if there is no such record yet.
   */
  integrity: 'intact' | 'altered' | 'open';
  /** Whether the shell printed, or may have printed, more than was stored. */
  isCut?: boolean;
  /** Whether the connection ended before the command did. If so, the command's later output is missing. */
  isUnfinished?: boolean;
}

/** An open shell or port-forward, as listed by `GET shell/sessions`. */
export interface ShellSession {
  /** The session's ID, which is also the `requestId` of its audit records. */
  id: string;
  verb: UpgradeVerb;
  /** The entity ref of the user who opened the session. */
  actor: string;
  cluster: string;
  namespace: string;
  pod: string;
  container?: string;
  /** The program that the session runs, without its arguments. */
  program?: string;
  /** Whether the session's output is recorded. */
  recorded: boolean;
  startedAt: string;
}

/** The response of `GET shell/sessions`. */
export interface ShellSessionList {
  /** Up to 1,000 open sessions, oldest first. */
  items: ShellSession[];
}
