import * as fc from 'fast-check';
import { Writer } from 'protobufjs';
import { decodeList, MalformedListError } from './decodeList';

const field = (number: number, ...content: Array<Uint8Array | string>) =>
  Writer.create()
    .uint32((number << 3) | 2)
    .bytes(Buffer.concat(content.map(part => Buffer.from(part))))
    .finish();
const item = (name: string, data: string) =>
  field(
    2,
    field(1, field(1, name)),
    field(2, field(1, 'release'), field(2, data)),
  );
const ITEMS = [
  ['a', ''],
  ['b', 'x'.repeat(300)],
  ['c', 'y'],
];
const LIST = Buffer.concat([
  Buffer.from('k8s\0'),
  field(1, field(2, 'SecretList')),
  field(
    2,
    field(1, field(2, '17')),
    ...ITEMS.map(([name, data]) => item(name, data)),
  ),
  field(3),
]);

async function read(bytes: Buffer, cuts: number[] = []) {
  const ends = [...cuts.toSorted((a, b) => a - b), bytes.length];
  const items = [];
  await decodeList(
    ends.map((end, i) => bytes.subarray(ends[i - 1] ?? 0, end)),
    ({ metadata, data }) =>
      void items.push([metadata.name, String(data.release)]),
  );
  return items;
}

describe('decodeList', () => {
  it('reads the same items however the bytes arrive', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.nat(LIST.length), { maxLength: 200, size: 'max' }),
        async cuts => {
          expect(await read(LIST, cuts)).toEqual(ITEMS);
        },
      ),
      { seed: 5, numRuns: 500 },
    ));

  it('never takes part of a list, or a web page, for a whole one', async () => {
    for (let length = 0; length < LIST.length - field(3).length; length++) {
      await expect(read(LIST.subarray(0, length))).rejects.toThrow(
        MalformedListError,
      );
    }
    await expect(read(Buffer.from('<html>'))).rejects.toThrow(
      MalformedListError,
    );
  });
});
