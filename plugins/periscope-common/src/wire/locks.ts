/** The maximum length of a lock's reason, in characters. */
export const MAX_LOCK_REASON_LENGTH = 500;
/** The maximum of a lock's `seconds`, which is ten years. A lock without `seconds` lasts until it is lifted. */
export const MAX_LOCK_SECONDS = 10 * 365 * 24 * 60 * 60;

/** The body of `POST locks`: a request to lock a user or a group out of Periscope. */
export interface LockRequest {
  /** The entity ref of a user or a group. */
  subject: string;
  /** Why the lock is set. The locked users see this text too. */
  reason: string;
  /** How long the lock lasts. If absent, it lasts until it is lifted. */
  seconds?: number;
}

/** A lock, which keeps a user or the members of a group out of Periscope on every cluster. `GET locks` lists them. */
export interface Lock {
  id: string;
  /** The entity ref of the locked user or group. */
  subject: string;
  reason: string;
  /** The entity ref of the user who set the lock. */
  lockedBy: string;
  lockedAt: string;
  /** When the lock expires. Absent if it lasts until it is lifted. */
  expiresAt?: string;
}

/** The response of `POST locks`: the new lock. */
export interface CreatedLock extends Lock {
  /** A warning, if the catalog has no such user or group. */
  warning?: string;
}

/** The response of `GET locks`. */
export interface LockList {
  /** The locks that are in force, newest first. */
  items: Lock[];
}
