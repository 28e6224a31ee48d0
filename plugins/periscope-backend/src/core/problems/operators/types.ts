import type { JsonMap } from '@periscope/plugin-periscope-common';

/** What the status of a custom resource says about it. */
export interface ResourceHealth {
  /**
   * `degraded`: it works, but something is wrong. `idle`: suspended, paused on
   * purpose, or finished. `unknown`: nothing in the status says.
   */
  state:
    'healthy' | 'progressing' | 'failing' | 'degraded' | 'idle' | 'unknown';
  /** For failing and degraded: a phrase that follows "The Certificate web ", with no full stop. */
  phrase?: string;
  /** The condition's reason, or the phase. */
  reason?: string;
  /** The operator's own words. */
  message?: string;
  /** An RFC 3339 time, if the status has one. */
  since?: string;
  /** One full sentence that says what to do. */
  advice?: string;
  /** True if the operator also reports this state while starting, so that it is a problem only once it has lasted. */
  mayBeStarting?: boolean;
}

/** Judges the objects of some kinds whose status needs more than the conventions. */
export interface KindRule {
  apiGroup: string;
  kinds: string[];
  health(object: JsonMap): ResourceHealth;
}
