// The gateway shares these rules with the agent and the CLI, but may not import a package that opens connections.
export {
  isHarmless,
  Retries,
  retryAfterMs,
} from '@internal/periscope-connections';
