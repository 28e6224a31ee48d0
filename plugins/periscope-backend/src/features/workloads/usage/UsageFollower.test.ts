import { HttpError } from '../../../core/util/HttpError';
import { UsageFollower } from './UsageFollower';

/** Runs a round for each step, after taking it. Gives what each round asked for and reported. */
async function follow(steps: Array<(cluster) => unknown>) {
  const cluster = { request: '50m', failure: undefined };
  const rounds = [];
  const stop = new AbortController();
  let asked: string[] = [];
  const listWatch = async (_caller, _cluster, { target }, { digest }) => {
    asked.push(target.apiGroup ? 'metrics' : 'pods');
    if (cluster.failure) {
      throw cluster.failure;
    }
    const object = {
      containers: [{ name: 'web', usage: { cpu: '29999999n', memory: '1Ki' } }],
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
          size: 1,
          pods: async () => [
            {
              metadata: { namespace: 'shop', name: 'web' },
              spec: {
                containers: [
                  {
                    name: 'web',
                    resources: { requests: { cpu: cluster.request } },
                  },
                ],
              },
            },
          ],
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

  it("asks only for metrics, and takes a pod's requests from the view", async () => {
    const resize = cluster => Object.assign(cluster, { request: '1' });
    expect(await follow([nothing, nothing, resize])).toEqual([
      [['metrics'], used],
      [['metrics'], used],
      [['metrics'], { ...used, cpuRequest: 1000 }],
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
