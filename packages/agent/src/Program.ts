/** One of the things that `periscope-agent` can be. */
export interface Program {
  usage: string;
  /** Resolves, once it is running, to the way to stop it. */
  start(args: string[]): Promise<() => Promise<void>>;
}
