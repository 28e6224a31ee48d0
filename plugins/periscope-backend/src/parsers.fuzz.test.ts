import {
  matchesSelector,
  parseLabelSelector,
} from '@periscope/plugin-periscope-common';
import fc from 'fast-check';
import { EventEmitter } from 'node:events';
import {
  decodeList,
  MalformedListError,
} from './core/gateway/reading/decodeList';
import { planRecord } from './core/gateway/recording/planRecord';
import { outlineOf } from './core/gateway/request/outlineBody';
import { planUpgrade } from './core/gateway/upgrade/planUpgrade';
import { statusOf } from './core/util/HttpError';
import { parseInput } from './core/util/parseInput';
import { LiveSocket } from './features/live/LiveSocket';
import {
  LineSplitter,
  MAX_LINE_BYTES,
} from './features/logs/container/LineSplitter';
import { findMatchesTask } from './features/logs/findMatches';
import { logRequest } from './features/logs/logQuery';
import {
  closingOfStatus,
  sizeOfResize,
} from './features/shell/channelMessages';
import { ClientLeg } from './features/shell/ClientLeg';

const RUNS = {
  seed: Number(process.env.FUZZ_SEED ?? 18),
  numRuns: Number(process.env.FUZZ_RUNS ?? 500),
  // Each property takes a second or two. A parser that is quadratic in the long inputs below takes minutes.
  timeout: 20_000,
};

jest.setTimeout(RUNS.numRuns * 100);

/** Text made of a syntax's own pieces and of anything else, some of it repeated up to the longest input. */
function textOf(pieces: string[], longest: number) {
  const piece = fc.oneof(
    { weight: 9, arbitrary: fc.constantFrom(...pieces) },
    fc.string({ unit: 'binary', maxLength: 3 }),
  );
  const run = fc.array(piece, { maxLength: 12 }).map(all => all.join(''));
  return fc.oneof(
    { weight: 9, arbitrary: run },
    fc
      .tuple(run, piece, piece, run)
      .map(
        ([head, a, b, tail]) =>
          head + (a + b).repeat(longest / (1 + a.length + b.length)) + tail,
      ),
  );
}

/** Undefined if the parser rejects the input with a 4xx of its own. Any other error is thrown. */
function accepted(parse) {
  try {
    return parse();
  } catch (error) {
    if (statusOf(error) >= 500) {
      throw error;
    }
    return undefined;
  }
}

const PATH = [
  '/',
  '/',
  '/',
  'api',
  'apis',
  '/api/v1/',
  'namespaces/shop/',
  'secrets',
  'pods/web/',
  'exec',
  'watch',
  'proxy',
  '..',
  '.',
  ';',
  '%',
  '%2F',
  '%73',
  '%ff',
  '\\',
  '#',
];
const QUERY = [
  '&',
  '=',
  'watch',
  'dryRun=All',
  'fieldSelector=',
  'metadata.name=',
  'labelSelector=',
  'owner',
  ' in (',
  'helm',
  ',',
  ' ',
  '\\',
  'command=sh',
  'container=',
];
const JSON_PIECES = [
  '{',
  '}',
  '[',
  ']',
  ',',
  ':',
  '"',
  '0',
  'null',
  '"dryRun":',
  '["All"]',
  '"metadata":',
  '"labels":',
  '"__proto__":',
  '"deleteOptions":',
  '"type":',
  '"id":1',
];
const YAML_PIECES = [
  '\n',
  '  ',
  '- ',
  'a: ',
  '&a ',
  '*a',
  '<<: ',
  '[',
  ']',
  '{',
  '? ',
  '!!binary ',
  '|',
  'dryRun: ',
  'metadata: ',
  'labels: ',
];
const json = fc.oneof(fc.json(), textOf(JSON_PIECES, 64 * 1024));

describe('the parsers of outside input throw only their own errors', () => {
  it('for a method, a path and a query', () =>
    fc.assert(
      fc.property(
        fc.constantFrom('GET', 'POST', 'DELETE', 'TRACE'),
        textOf(PATH, 4000),
        textOf(QUERY, 16_000),
        (method, path, query) => {
          const plan = accepted(() =>
            planRecord({
              method,
              path: `/${path}`,
              query: new URLSearchParams(query),
            }),
          );
          expect(plan?.attempt.namespace ?? '').not.toMatch(/[/%]|^\.\.?$/);
          const upgrade = accepted(() =>
            planUpgrade(`/api/v1/namespaces/shop/pods/web/${path}?${query}`, [
              'v4.channel.k8s.io',
            ]),
          );
          expect(upgrade?.namespace ?? 'shop').toBe('shop');
        },
      ),
      RUNS,
    ));

  it('for a body in JSON, YAML or protobuf, whose outline is small', () =>
    fc.assert(
      fc.property(
        fc.oneof(
          fc.tuple(
            json.map(text => Buffer.from(text)),
            fc.constant('application/json'),
          ),
          fc.tuple(
            textOf(YAML_PIECES, 16 * 1024).map(text => Buffer.from(text)),
            fc.constant('application/yaml'),
          ),
          fc.tuple(
            fc
              .uint8Array({ max: 26, maxLength: 60, size: 'max' })
              .map(bytes => Buffer.concat([Buffer.from('k8s\0'), bytes])),
            fc.constant(''),
          ),
        ),
        ([body, contentType]) => {
          const outline = outlineOf(body, contentType);
          let values = 0;
          JSON.stringify(outline, (_, value) => ++values && value);
          expect(values).toBeLessThanOrEqual(2001);
          const call = {
            method: 'DELETE',
            path: '/api/v1/namespaces/shop/pods/web',
            body,
            contentType,
          };
          const plan = accepted(() => planRecord(call, outline));
          // What is recorded as a dry run is sent as one, in bytes that Periscope wrote.
          expect(
            !plan?.attempt.dryRun ||
              JSON.parse(plan.call.body).dryRun[0] === 'All',
          ).toBe(true);
        },
      ),
      RUNS,
    ));

  it('for a list in protobuf', () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.uint8Array({ max: 20 })), async chunks => {
        const body = (async function* arrive() {
          yield* [
            Buffer.from('k8s\0'),
            ...chunks.map(chunk => Buffer.from(chunk)),
          ];
        })();
        const failure = await decodeList(body, () => {}).catch(error => error);
        expect(
          failure === undefined || failure instanceof MalformedListError,
        ).toBe(true);
      }),
      RUNS,
    ));

  it('for a label selector', () =>
    fc.assert(
      fc.property(
        textOf(
          [
            'a',
            'app.io/b',
            '=',
            '==',
            '!=',
            '!',
            ',',
            ' ',
            ' in ',
            ' notin ',
            '(',
            ')',
            '<',
            '1',
            '/',
            '-',
          ],
          2000,
        ),
        selector => {
          const terms = accepted(() => parseLabelSelector(selector));
          expect(terms && matchesSelector(selector, {})).toBe(
            terms?.every(({ negated }) => negated),
          );
        },
      ),
      RUNS,
    ));

  it("for a shell's messages", () =>
    fc.assert(
      fc.property(json, text => {
        expect(['token', 'pause', 'resume', 'active', undefined]).toContain(
          ClientLeg.parseRequest(Buffer.from(text))?.type,
        );
        expect(['exited', 'failed', undefined]).toContain(
          closingOfStatus(text)?.ended,
        );
        expect(sizeOfResize(text)?.width ?? 1).toBeGreaterThan(0);
      }),
      RUNS,
    ));

  it("for the live socket's messages, which subscribe or close it", () =>
    fc.assert(
      fc.property(
        fc.oneof(
          json,
          fc
            .record({
              type: fc.constantFrom('logs', 'constructor'),
              id: fc.nat(),
              subject: fc.jsonValue(),
              query: fc.jsonValue(),
            })
            .map(JSON.stringify),
        ),
        text => {
          const socket = Object.assign(new EventEmitter(), {
            readyState: 1,
            close: jest.fn(),
          });
          const requests = [];
          const live = new LiveSocket(
            socket,
            { whenLocked: () => () => {} },
            '',
            {
              topics: {
                logs: request =>
                  requests.push(request) && { check() {}, close() {} },
              },
              mayReceive: () => true,
              subscriptionCount: () => 0,
            },
          );
          socket.emit('message', Buffer.from(text));
          expect([live.size, socket.close.mock.calls[0]?.[0]]).toEqual(
            requests.length ? [1, undefined] : [0, 1008],
          );
          socket.emit('close');
          requests.forEach(request =>
            accepted(() => parseInput(logRequest, request, 'request')),
          );
        },
      ),
      RUNS,
    ));

  it('for log lines, wherever their chunks end', () =>
    fc.assert(
      fc.property(
        textOf(
          [
            '\n',
            ' ',
            '2026-03-05T10:00:00.5Z ',
            '2026-13-45T99:00:00+25:00 ',
            '\r',
            'é',
            '\0',
            'T',
            '9',
          ],
          100_000,
        ),
        fc.integer({ min: 100, max: 9999 }),
        (text, size) => {
          const bytes = Buffer.from(text);
          const linesBy = step => {
            const splitter = new LineSplitter();
            const pushed = Array.from(
              { length: Math.ceil(bytes.length / step) },
              (_, i) => splitter.push(bytes.subarray(i * step, (i + 1) * step)),
            );
            return pushed.flat().concat(splitter.rest() ?? []);
          };
          expect(JSON.stringify(linesBy(bytes.length < 200 ? 1 : size))).toBe(
            JSON.stringify(linesBy(MAX_LINE_BYTES)),
          );
        },
      ),
      RUNS,
    ));

  it('for a search of log lines, whose matches lie within the line', () =>
    fc.assert(
      fc.property(
        textOf(
          [
            'a',
            '(',
            ')',
            '[',
            ']',
            '*',
            '+',
            '{9}',
            '|',
            '\\',
            '\\pL',
            '^',
            '.',
            '?',
          ],
          200,
        ),
        fc.boolean(),
        textOf(['a', ' ', '\u001b[', '31m', '\u001b]', ';', '😀'], 2000),
        (grep, regex, line) => {
          const [[, spans = []] = []] =
            accepted(() => findMatchesTask.run({ grep, regex }, [line])) ?? [];
          expect(
            spans.filter(([start, end]) => start < 0 || end > line.length),
          ).toEqual([]);
        },
      ),
      RUNS,
    ));
});
