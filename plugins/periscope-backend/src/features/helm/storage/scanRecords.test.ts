import { openRecords } from './openRecords';
import { scanLatest } from './scanRecords';

function record(name, namespace, version, resourceVersion = '1') {
  const labels = { name, version: String(version), status: 'deployed' };
  const uid = `${name}.v${version}`;
  return {
    metadata: { name: uid, namespace, uid, resourceVersion, labels },
    data: { release: Buffer.from(`${uid} at ${resourceVersion}`) },
  };
}

/** A real API server's cache cannot be made to lag. */
function laggingReader({ cached, current }) {
  return {
    list: jest.fn(async ({ resource, namespace }, { fromCache }, onItem) => {
      const items = resource === 'secrets' && (fromCache ? cached : current);
      for (const item of items || []) {
        if (!namespace || item.metadata.namespace === namespace) {
          await onItem(item);
        }
      }
    }),
  };
}

describe("while the API server's cache lags", () => {
  it("takes the service's namespaces as they are, and the others from the cache", async () => {
    const reader = laggingReader({
      cached: [
        record('far', 'other', 1),
        record('gone', 'shop', 1),
        record('web', 'shop', 1),
      ],
      current: [record('web', 'shop', 1), record('web', 'shop', 2)],
    });
    const { heads } = await scanLatest(reader, ['shop']);
    expect(heads.map(head => head.record)).toEqual(['far.v1', 'web.v2']);
  });

  it('opens no older copy of a record than the one that was listed', async () => {
    const reader = laggingReader({
      cached: [record('web', 'shop', 1, '7')],
      current: [record('web', 'shop', 1, '8')],
    });
    const { heads, clusterWide } = await scanLatest(reader, ['shop']);
    const opened = [];
    await openRecords(reader, heads, clusterWide, (_, bytes) => {
      opened.push(Buffer.from(bytes).toString());
    });
    expect(opened).toEqual(['web.v1 at 8']);
  });

  it('makes one list for each driver for a service in many namespaces', async () => {
    const reader = laggingReader({ cached: [record('web', 'n0', 1)] });
    const namespaces = Array.from({ length: 21 }, (_, i) => `n${i}`);
    expect((await scanLatest(reader, namespaces)).heads).toHaveLength(1);
    expect(reader.list).toHaveBeenCalledTimes(2);
  });
});
