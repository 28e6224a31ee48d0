/** A subcommand of `periscope-agent`. */
export interface Program {
  usage: string;
  /** Starts the program, and resolves to a function that stops it. */
  start(args: string[]): Promise<() => Promise<void>>;
}
