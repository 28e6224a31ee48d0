import {
  ApplyOptions,
  ApplyProgress,
  ApplyReport,
  isReady,
  toError,
} from '@periscope/plugin-periscope-common';
import { createHash } from 'node:crypto';
import pLimit from 'p-limit';
import { UnreachableError } from '../../core/gateway';
import { statusOf } from '../../core/util/HttpError';
import { AccessCheck } from './AccessCheck';
import { ApplyContext } from './ApplyContext';
import { ApplyItem } from './ApplyItem';
import { commitItem, MAY_BE_APPLIED } from './commitItem';
import { DetailBudget } from './DetailBudget';
import { dryRunItem } from './dryRunItem';
import { LiveObjects } from './LiveObjects';
import { ParsedFile } from './parseFile';

const CHECKS_AT_ONCE = 16;
/** Documents of this size go one at a time. Together they would hold up the API server and the event loop. */
const LARGE_DOCUMENT_LENGTH = 128 * 1024;
const MAX_FIELD_MANAGER_LENGTH = 128;

export interface ApplyRequest extends Pick<
  ApplyContext,
  'gateway' | 'caller' | 'cluster' | 'signal'
> {
  manifest: ParsedFile;
  options: ApplyOptions;
  onProgress(index: number, state: ApplyProgress['state']): void;
}

/** Checks every document, then applies them one at a time, and only if all of them passed. */
export async function runApply(request: ApplyRequest): Promise<ApplyReport> {
  const { gateway, caller, cluster, signal, manifest, options } = request;
  const { force = false } = options;
  const items = manifest.documents.map(
    (document, index) =>
      new ApplyItem(
        index,
        document,
        Array.isArray(force) ? force.includes(index) : force,
      ),
  );
  const context: ApplyContext = {
    ...{ gateway, caller, cluster, signal, items },
    namespace: options.namespace ?? 'default',
    fieldManager: fieldManagerOf(caller.user.ref),
    details: new DetailBudget(),
    liveObjects: new LiveObjects(),
    background: [],
  };

  await checkAll(context, request);
  const passed = items.every(item => isReady(item.report.state));
  const isReal = !options.dryRun && !options.checkOnly;
  if (isReal) {
    items
      .filter(item => isReady(item.report.state))
      .forEach(item => item.settle('not-attempted'));
    if (passed) {
      await commitAll(context, request);
      await Promise.all(context.background);
    }
  }

  const applied = items.filter(item => item.report.state === 'applied').length;
  return {
    ok: isReal ? applied === items.length : passed,
    requestId: caller.requestId,
    message: summarize(items.length, applied, passed, isReal),
    documents: items.map(item => item.report),
    skipped: manifest.skipped,
  };
}

async function checkAll(
  context: ApplyContext,
  { options, onProgress }: ApplyRequest,
): Promise<void> {
  const { gateway, caller, cluster, items, signal } = context;
  const access = new AccessCheck(context);
  const reasons = new Map<ApplyItem, string | undefined>();

  // Every document is placed before any is tried, since a dry run may have to look for another document.
  await eachAtOnce(items, signal, async item => {
    // A parse error is left out of the record, so that names are the only user input in it.
    let whyNot =
      item.report.state === 'invalid'
        ? 'The document is not a valid object'
        : await access.check(item);
    if (!whyNot && item.isDeletion && !options.allowDelete) {
      whyNot = 'The deletion was not confirmed';
      item.settle(
        'invalid',
        'It has metadata.deletionTimestamp, so it would delete the object. Confirm with allowDelete=true, or remove that field.',
      );
    }
    reasons.set(item, whyNot);
  });
  findRepeats(items).forEach(item =>
    reasons.set(item, 'The object is deleted and named twice'),
  );
  if (options.checkOnly) {
    return;
  }

  await eachAtOnce(items, signal, async item => {
    const reason = reasons.get(item);
    if (item.target && !reason) {
      await dryRunItem(context, item, item.target);
    } else {
      const { namespace, name } = item.report;
      const object = item.target ?? {
        namespace: namespace ?? context.namespace,
        name: name ?? undefined,
      };
      await gateway.recordUnsent(
        caller,
        cluster,
        { ...item.attempt(Boolean(options.dryRun)), ...object },
        {
          outcome: item.report.state === 'denied' ? 'denied' : 'failure',
          reason,
        },
      );
    }
    onProgress(item.index, item.report.state);
  });
}

async function commitAll(
  context: ApplyContext,
  { onProgress }: ApplyRequest,
): Promise<void> {
  const goesFirst = (item: ApplyItem): number =>
    Number(item.isNamespace || item.isCrd);
  for (const item of context.items.toSorted(
    (a, b) => goesFirst(b) - goesFirst(a),
  )) {
    if (context.signal.aborted || !item.target) {
      return;
    }
    onProgress(item.index, 'applying');
    try {
      await commitItem(context, item, item.target);
    } catch (error) {
      // Earlier documents have been applied, so the caller must get a report, not an error.
      const unsure =
        error instanceof UnreachableError && error.fault.mayHaveArrived;
      item.settle(
        statusOf(error) === 403 ? 'denied' : 'failed',
        toError(error).message + (unsure ? MAY_BE_APPLIED : ''),
      );
    }
    onProgress(item.index, item.report.state);
    if (item.report.state !== 'applied') {
      return;
    }
  }
}

/** After a failure or a hang-up nothing more is started, and what is under way is waited for. */
async function eachAtOnce(
  items: ApplyItem[],
  signal: AbortSignal,
  work: (item: ApplyItem) => Promise<void>,
): Promise<void> {
  const [small, large] = [pLimit(CHECKS_AT_ONCE), pLimit(1)];
  const limitOf = ({ document }: ApplyItem): typeof small =>
    document.json.rest.length < LARGE_DOCUMENT_LENGTH ? small : large;
  const failed = new AbortController();
  const stopped = AbortSignal.any([signal, failed.signal]);
  await Promise.all(
    items.map(item =>
      limitOf(item)(
        async () =>
          stopped.aborted || work(item).catch(error => failed.abort(error)),
      ),
    ),
  );
  stopped.throwIfAborted();
}

/** Marks the documents that name an earlier one's object, and gives those that cannot be run. */
function findRepeats(items: ApplyItem[]): ApplyItem[] {
  const firsts = new Map<string, ApplyItem>();
  const rejected: ApplyItem[] = [];
  for (const item of items.filter(({ target }) => target)) {
    const key = JSON.stringify([
      item.apiGroup,
      item.kind,
      item.report.namespace,
      item.name,
    ]);
    const first = firsts.get(key) ?? item;
    firsts.set(key, first);
    if (first === item) {
      continue;
    }
    const same = `The document at line ${first.report.line} is the same object.`;
    item.isRepeat = true;
    if (!item.isDeletion && !first.isDeletion) {
      item.warn(`${same} This one replaces it, and was checked on its own.`);
    } else if (isReady(item.report.state)) {
      item.settle(
        'invalid',
        `${same} An object that a file deletes may be in it only once.`,
      );
      rejected.push(item);
    }
  }
  return rejected;
}

function fieldManagerOf(userRef: string): string {
  const manager = `periscope:${userRef}`;
  if (manager.length <= MAX_FIELD_MANAGER_LENGTH) {
    return manager;
  }
  const hash = createHash('sha256').update(userRef).digest('hex').slice(0, 16);
  return manager.slice(0, MAX_FIELD_MANAGER_LENGTH - hash.length) + hash;
}

function summarize(
  total: number,
  applied: number,
  passed: boolean,
  isReal: boolean,
): string {
  const documents = `${total} document${total === 1 ? '' : 's'}`;
  if (!passed) {
    return 'Nothing was applied, because not every document passed its checks.';
  }
  if (!isReal) {
    return `${documents} passed the checks. Nothing was applied.`;
  }
  if (applied === total) {
    return `${documents} applied.`;
  }
  return `The run stopped at a failure, with ${applied} of ${documents} applied. What was applied stays; the rest was not attempted.`;
}
