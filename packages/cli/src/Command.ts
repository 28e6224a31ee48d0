import { Portal } from './Portal';

export interface Option {
  /** The name of the option's value in the help. An option without one is a switch. */
  value?: string;
  short?: string;
  help: string;
}

export interface Invocation {
  /** An option's value. */
  text(option: string): string | undefined;
  has(option: string): boolean;
  operands: string[];
  /** Signs in. A command calls this only after it has validated its arguments. */
  connect(): Promise<Portal>;
}

export interface Command {
  name: string;
  summary: string;
  /** The operands, as the help shows them. If absent, the command takes none. */
  operands?: string;
  /** The first operand ends Periscope's own options. */
  wrapsProgram?: boolean;
  options?: Record<string, Option>;
  examples?: string[];
  /** Runs the command, and resolves to its exit code. */
  run(invocation: Invocation): Promise<number>;
}

export const JSON_OPTION: Record<string, Option> = {
  json: { help: 'Print JSON' },
};

export const REASON_OPTION: Record<string, Option> = {
  reason: {
    value: 'TEXT',
    help: 'Why, for the audit history. A cluster may require it',
  },
};

export const COMMON_OPTIONS: Record<string, Option> = {
  url: {
    value: 'URL',
    help: "The portal's backend (default: PERISCOPE_URL, or your sign-in's)",
  },
  instance: {
    value: 'NAME',
    help: 'Which backstage-cli sign-in to use (default: the selected one)',
  },
  help: { short: 'h', help: 'Print this help' },
};
