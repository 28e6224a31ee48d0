import { LoggerService } from '@backstage/backend-plugin-api';
import { NotificationService } from '@backstage/plugin-notifications-node';
import { durationInWords } from '@periscope/plugin-periscope-common';
import { ElevationSettings } from '../../core/config/elevationSettings';
import { NewGrant } from '../../core/grantStore/GrantStore';
import { approversOf } from '../../core/grantStore/rules';
import { StoredGrant } from '../../core/grantStore/StoredGrant';

const MAX_UNANSWERED = 100;

/**
 * Tells users through Backstage's notifications. Nothing waits for that, since the portal may have none. Users'
 * reasons and notes are left out: a notification may be passed on as mail or chat, whose markup is not known here.
 */
export class Notifier {
  #unanswered = 0;
  #isFailing = false;

  constructor(
    private readonly settings: ElevationSettings,
    private readonly services: {
      logger: LoggerService;
      notifications: NotificationService;
    },
  ) {}

  asked(grant: NewGrant): void {
    const { requester, tier, cluster, seconds } = grant;
    this.#send(approversOf(this.settings.rules, grant), [requester], {
      title: `${nameOf(requester)} asks for ${tier} on ${cluster}`,
      description: `For ${durationInWords(seconds)}. Open the request to read why, and to approve or deny it.`,
      severity: 'high',
    });
  }

  /** Tells the requester about a change that they did not make themselves. `actor` is absent for an automatic change. */
  changed(grant: StoredGrant, actor?: string): void {
    const { requester, tier, cluster, state, seconds } = grant;
    const what = `${tier} on ${cluster}`;
    const who = nameOf(actor ?? '');
    const titles: Partial<Record<typeof state, string>> = {
      active: `${who} granted you ${what} for ${durationInWords(seconds)}`,
      refused: `${who} denied your request for ${what}`,
      revoked: `${who} revoked your grant of ${what}`,
      lapsed: `Nobody decided in time on your request for ${what}`,
      expired: `Your grant of ${what} has expired`,
      voided: `No rule allows your grant of ${what} any more`,
    };
    const title = titles[state];
    if (title) {
      this.#send([requester], [], { title });
    }
  }

  #send(
    entityRef: string[],
    excludeEntityRef: string[],
    payload: { title: string; description?: string; severity?: 'high' },
  ): void {
    if (this.#unanswered >= MAX_UNANSWERED) {
      this.#failed(`${MAX_UNANSWERED} are still unanswered`);
      return;
    }
    this.#unanswered++;
    this.services.notifications
      .send({
        recipients: { type: 'entity', entityRef, excludeEntityRef },
        payload: {
          ...payload,
          link: `${this.settings.pagePath}/borrow`,
          topic: 'borrow',
        },
      })
      .then(
        () => (this.#isFailing = false),
        error => this.#failed(error),
      )
      .finally(() => this.#unanswered--);
  }

  #failed(cause: unknown): void {
    if (!this.#isFailing) {
      this.services.logger.warn(
        `Nobody is notified of access requests, so approvers must look at Periscope's page. Is the notifications plugin installed? ${cause}`,
      );
    }
    this.#isFailing = true;
  }
}

function nameOf(userRef: string): string {
  return userRef.replace(/^user:(default\/)?/, '');
}
