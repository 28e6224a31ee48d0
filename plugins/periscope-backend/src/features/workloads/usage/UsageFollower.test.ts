import { HttpError } from '../../../core/util/HttpError';
import { UsageFollower } from './UsageFollower';

/** Runs a round for each step, after taking it. Gives what each round asked for and reported. */
async function follow(steps: Array<(cluster) => unknown>) {
  const cluster = { specVersion: 'a/1', request: '50m', failure: undefined };
  const rounds = [];
  const stop = new AbortController();
  let asked: string[] = [];
  const listWatch = async (_caller, _cluster, { target }, { digest }) => {
    asked.push(target.apiGroup ? 'metrics' : 'pods');
    if (cluster.failure) {
      throw cluster.failure;
    }
    const object = target.apiGroup
      ? {
          containers: [
            { name: 'web', usage: { cpu: '29999999n', memory: '1Ki' } },
          ],
        }
      : {
          spec: {
            containers: [
              {
                name: 'web',
                resources: { requests: { cpu: cluster.request } },
              },
            ],
          },
        };
    return { list() {}, items: new Map([['shop/web', digest({ object })]]) };
  };
  await new UsageFollower({
    context: () => ({ gateway: { listWatch } }),
    groups() {
      asked = [];
      steps[rounds.length](cluster);
      return [
        {
          labelSelector: '',
          specVersions: new Map([['shop/web', cluster.specVersion]]),
        },
      ];
    },
    onUsage: usage =>
      rounds.push([asked, usage['shop/web']]) === steps.length && stop.abort(),
    signal: stop.signal,
    refreshMs: 0,
  }).run();
  return rounds;
}

describe('UsageFollower', () => {
  const used = { cpu: 30, memory: 1024, cpuRequest: 50 };
  const nothing = () => {};

  it("reads a pod's requests again only when its spec has changed", async () => {
    const resize = cluster =>
      Object.assign(cluster, { specVersion: 'a/2', request: '1' });
    expect(await follow([nothing, nothing, resize])).toEqual([
      [['metrics', 'pods'], used],
      [['metrics'], used],
      [['metrics', 'pods'], { ...used, cpuRequest: 1000 }],
    ]);
  });

  it('shows no old figures during a failure, and recovers', async () => {
    const failWith = failure => cluster => Object.assign(cluster, { failure });
    const rounds = await follow([
      nothing,
      failWith(new HttpError(503, 'Down')),
      failWith(undefined),
    ]);
    expect(rounds.map(([, usage]) => usage)).toEqual([used, undefined, used]);
  });
});
