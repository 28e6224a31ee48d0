import { AccessDecision } from './workloads';

/** The subresources of a pod that the `upgrade` WebSocket opens. Each is also the verb of its opening record. */
export const UPGRADE_VERBS = ['exec', 'attach', 'portforward'] as const;

export type UpgradeVerb = (typeof UPGRADE_VERBS)[number];

/** In Kubernetes' exec and attach protocols, the first byte of each message. */
export const SHELL_CHANNELS = {
  stdin: 0,
  stdout: 1,
  stderr: 2,
  status: 3,
  resize: 4,
} as const;

/** The server sends a `heartbeat`, and checks the user's access again, this often. */
export const SHELL_HEARTBEAT_MS = 20_000;

/** Why a shell or a port-forward ended, in the words of its closing record. */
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
  shutdown: 'Closed because the backend stopped',
  'backend-lost':
    'The backend crashed or lost its database, so the end was not seen',
} as const;

export type ShellEnding = keyof typeof SHELL_ENDINGS;

/** What the records of a shell, a port-forward or a replay add. */
export interface ShellDetails {
  container?: string;
  /** Never its arguments. */
  program?: string;
  tty?: boolean;
  /** The id under `shell/recordings`, if the output is recorded. */
  recording?: string;
  ended?: ShellEnding;
  exitCode?: number;
  durationMs?: number;
  /** SHA-256 of the asciicast file, in hex. */
  recordingHash?: string;
  recordingCut?: boolean;
}

/** With `control=true`, text messages on the `upgrade` socket are these, as JSON. Binary ones stay Kubernetes' own. */
export type ShellRequest =
  /** A newer token of the same user. */
  | { type: 'token'; token: string }
  /** Back-pressure, for a browser, which cannot stop reading a socket. */
  | { type: 'pause' | 'resume' }
  /** Starts the idle time again. */
  | { type: 'active' };

/** The first is `opened` or `refused`. */
export type ShellMessage =
  | { type: 'opened'; requestId: string; recorded: boolean }
  | { type: 'refused'; status: number; message: string }
  | { type: 'heartbeat' }
  | { type: 'idle'; secondsLeft: number; message: string }
  | { type: 'closed'; ended: ShellEnding; message: string; exitCode?: number };

/** `GET clusters/:cluster/shell`: what a user can open on a pod, a workload or a Service. */
export interface ShellOptions {
  exec: AccessDecision;
  portForward: AccessDecision;
  recorded: boolean;
  /** Null for no limit. */
  idleMinutes: number | null;
  /** A pod's, with the one that kubectl would pick first. */
  containers: Array<{ name: string; isRunning: boolean }>;
  /** The TCP ports that it declares. */
  ports: number[];
}

/** `GET shell/recordings/:id` */
export interface ShellRecording {
  /** An asciicast v2 file. */
  cast: string;
  /** Against the hash in the closing record. `open`: there is none yet. */
  integrity: 'intact' | 'altered' | 'open';
  /** The shell printed more than was stored, or may have. */
  isCut?: boolean;
  /** The connection ended before the command did, so whatever that printed later is not here. */
  isUnfinished?: boolean;
}

/** An open shell or port-forward. */
export interface ShellSession {
  /** The request id of its records. */
  id: string;
  verb: UpgradeVerb;
  actor: string;
  cluster: string;
  namespace: string;
  pod: string;
  container?: string;
  program?: string;
  recorded: boolean;
  startedAt: string;
}

/** `GET shell/sessions` */
export interface ShellSessionList {
  /** Oldest first, and up to 1,000. */
  items: ShellSession[];
}
