import { Demo } from '@periscope/sandbox';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { AuditStore, seedRecords } from '../audit/stores';
import { HeapProbe } from '../HeapProbe';
import { Send, sender } from '../load';
import { Comparison, millisecondsOf } from '../measure';
import { CostlyInput, costlyInputs } from './costlyInputs';
import { seedCostlyObjects } from './seedCostlyObjects';

const SENDERS = 3;
const LEAST_MS = 10_000;
const SMALL_REQUEST_EVERY_MS = 20;
const SMALL_REQUESTS = ['/whoami', '/clusters/staging/proxy/version'];
const RECORDS = 100_000;

/** How long one user's small requests take while another sends a costly input, against when nobody does. */
export async function benchGuards(
  demo: Demo,
  _heap: HeapProbe,
  store: AuditStore,
): Promise<Comparison[]> {
  await seedCostlyObjects(demo);
  await seedRecords(demo, store, {
    startMs: Date.now() - RECORDS * 5000,
    from: 0,
    to: RECORDS,
  });
  const small = sender(`${demo.url}/api/periscope`, {
    authorization: `Bearer ${await demo.tokenOf('reader')}`,
  });
  await latenciesDuring(small, sleep(LEAST_MS));
  const atRest = await latenciesDuring(small, sleep(2 * LEAST_MS));

  const comparisons: Comparison[] = [];
  for (const input of costlyInputs()) {
    const send = await costlySender(demo, input);
    if (input.isPastLimit) {
      comparisons.push({
        title: `${input.title}: the time to reject it`,
        unit: 'ms',
        measured: [
          await millisecondsOf(
            () =>
              new Promise<void>(
                (answered, failed) => void send(answered).catch(failed),
              ),
          ),
        ],
        base: atRest,
        target: { aboveByAtMost: 1000 },
      });
    }
    const until = performance.now() + LEAST_MS;
    const repeat = async (): Promise<void> => {
      while (performance.now() < until) {
        await send();
      }
    };
    comparisons.push({
      title: `${input.title}: another user's small requests, 99th percentile`,
      unit: 'ms',
      measured: await latenciesDuring(
        small,
        Promise.all(Array.from({ length: SENDERS }, repeat)),
      ),
      base: atRest,
      statistic: 'p99',
      target: { aboveByAtMost: 100 },
    });
  }
  return comparisons;
}

/** Each is sent on time, whether or not the last was answered, so that a stall counts for all that it holds up. */
async function latenciesDuring(
  send: Send,
  work: Promise<unknown>,
): Promise<number[]> {
  const timed: Array<Promise<number>> = [];
  const timer = setInterval(() => {
    const path = SMALL_REQUESTS[timed.length % SMALL_REQUESTS.length];
    timed.push(millisecondsOf(() => send('GET', path)).catch(() => Infinity));
  }, SMALL_REQUEST_EVERY_MS);
  await work.finally(() => clearInterval(timer));
  return Promise.all(timed);
}

/** A sender is done once its body is sent and the answer is read. It rejects if that has another status than the input should get. */
async function costlySender(
  demo: Demo,
  input: CostlyInput,
): Promise<(onAnswer?: () => void) => Promise<void>> {
  const body = input.body === undefined ? undefined : Buffer.from(input.body);
  const options = {
    method: input.method ?? (body ? 'POST' : 'GET'),
    headers: {
      authorization: `Bearer ${await demo.tokenOf(input.role ?? 'writer')}`,
      'content-type': input.contentType ?? 'application/json',
      'content-length': body?.length ?? 0,
    },
  };
  return (onAnswer = () => {}) =>
    new Promise((resolve, reject) => {
      request(`${demo.url}/api/periscope/${input.path}`, options, answer => {
        let start = '';
        answer
          .on(
            'data',
            (chunk: Buffer) => (start ||= chunk.toString('utf8', 0, 300)),
          )
          .on('error', reject)
          .on('end', () =>
            [input.status, 429].flat().includes(answer.statusCode ?? 0)
              ? onAnswer()
              : reject(
                  new Error(
                    `${input.title} got ${answer.statusCode}: ${start}`,
                  ),
                ),
          );
      })
        .on('error', reject)
        .on('close', resolve)
        .end(body);
    });
}
