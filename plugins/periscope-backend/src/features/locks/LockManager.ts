import { AuthService } from '@backstage/backend-plugin-api';
import {
  ConflictError,
  NotAllowedError,
  NotFoundError,
} from '@backstage/errors';
import { CatalogService } from '@backstage/plugin-catalog-node';
import {
  CreatedLock,
  Lock,
  LockRequest,
} from '@periscope/plugin-periscope-common';
import { randomUUID } from 'node:crypto';
import { Intent, intentOf } from '../../core/auditStore/Attempt';
import { Audit } from '../../core/auditStore/openAudit';
import { AccessPolicy } from '../../core/identity/AccessPolicy';
import { Caller } from '../../core/identity/Callers';
import { lockedError } from '../../core/identity/denials';
import { Locks } from '../../core/lockStore/Locks';
import { MAX_LOCKS } from '../../core/lockStore/LockStore';
import { withDeadline } from '../../core/util/withDeadline';

const CATALOG_DEADLINE_MS = 500;

export interface LockServices {
  audit: Audit;
  auth: AuthService;
  catalog: CatalogService;
  locks: Locks;
  policy: AccessPolicy;
}

/** What audit admins do about locks. */
export class LockManager {
  constructor(private readonly services: LockServices) {}

  /** Throws 403 for a user who may not manage locks. */
  async admit({ user }: Caller): Promise<void> {
    const lock = user.lock?.();
    if (lock) {
      throw lockedError(lock);
    }
    if (!(await this.services.policy.mayLock(user))) {
      throw new NotAllowedError(
        'A lock holds on every cluster, so only audit admins of the whole portal may see or change locks. Ask one, or ask your platform team to add you to auditAdminGroups.',
      );
    }
  }

  list(): Promise<Lock[]> {
    return this.services.locks.store.inForce();
  }

  /** Locking takes access away, so it does not wait for its record. */
  async lock(caller: Caller, request: LockRequest): Promise<CreatedLock> {
    const { audit, locks } = this.services;
    const { ref, groups, leftOut } = caller.user;
    const { subject, reason } = request;
    if ([ref, ...groups, ...leftOut].includes(subject)) {
      throw new ConflictError(
        `A lock on ${subject} would lock you too, and you could not lift it. Lock its other members one by one, or ask another audit admin.`,
      );
    }
    if ((await this.list()).length >= MAX_LOCKS) {
      throw new ConflictError(
        `There are already ${MAX_LOCKS} locks. Lift some, or lock a group in place of its members.`,
      );
    }
    const id = randomUUID();
    let lock!: Lock;
    await audit.outbox.around(
      this.#intent(caller, 'lock', { id, subject }, reason),
      async () => {
        lock = await locks.store.add({ ...request, id, lockedBy: ref });
        await locks.refresh();
        return { outcome: 'success', details: { expiresAt: lock.expiresAt } };
      },
    );
    return { ...lock, warning: await this.#warningAbout(subject) };
  }

  /** Unlocking gives access back, so its record is stored first. */
  async unlock(caller: Caller, id: string): Promise<void> {
    const { audit, locks } = this.services;
    const lock = (await this.list()).find(one => one.id === id);
    if (!lock) {
      throw new NotFoundError(
        'There is no such lock. It may have expired, or been lifted.',
      );
    }
    const record = await audit.writer.begin(
      this.#intent(caller, 'unlock', lock),
    );
    const isLifted = await locks.store.remove(id);
    await locks.refresh();
    await record.finish(
      isLifted
        ? { outcome: 'success' }
        : { outcome: 'failure', reason: 'It was lifted a moment before' },
    );
  }

  #intent(
    caller: Caller,
    verb: string,
    { id, subject }: Pick<Lock, 'id' | 'subject'>,
    note?: string,
  ): Intent {
    return intentOf(caller, this.services.policy.noCluster, {
      verb,
      kind: 'Lock',
      name: subject,
      details: { lock: id, note },
      dryRun: false,
    });
  }

  /**
   * Warns about a subject that is not in the catalog, since a misspelt name would leave the user unlocked. It is not an
   * error: a user may sign in without an entity.
   */
  async #warningAbout(subject: string): Promise<string | undefined> {
    const { auth, catalog } = this.services;
    const isMissing = async (): Promise<boolean> =>
      !(await catalog.getEntityByRef(subject, {
        credentials: await auth.getOwnServiceCredentials(),
      }));
    return (await withDeadline(isMissing(), CATALOG_DEADLINE_MS).catch(
      () => false,
    ))
      ? `The catalog has no ${subject}. The lock is in force, but check the spelling.`
      : undefined;
  }
}
