const MIB = 1024 * 1024;
const CLUSTER = 'clusters/staging';
const MAPS = `${CLUSTER}/proxy/api/v1/namespaces/costly/configmaps`;
const APPLY = `${CLUSTER}/apply?namespace=costly&dryRun=true`;
const RELEASES = `${CLUSTER}/helm/releases/costly`;

export interface CostlyInput {
  title: string;
  /** `writer`, unless it is given. */
  role?: string;
  method?: string;
  path: string;
  contentType?: string;
  body?: string;
  /** What it must be answered with. A 429 is always accepted too. */
  status: number | number[];
  isPastLimit?: boolean;
}

const listOf = (item: string, count: number): string =>
  `[${Array(count).fill(item).join()}]`;

/** As many distinct short keys as fit in a ConfigMap. */
export function manyKeys(count: number, value: string): Record<string, string> {
  return Object.fromEntries(
    Array.from({ length: count }, (_, i) => [
      i.toString(36).padStart(4, 'k'),
      value,
    ]),
  );
}

const head = (name: string): string =>
  `apiVersion: v1\nkind: ConfigMap\nmetadata: {name: ${name}}\n`;
const edit = (yaml: string): string =>
  JSON.stringify({
    kind: 'ConfigMap',
    namespace: 'costly',
    name: 'wide',
    dryRun: true,
    yaml,
  });
const search = (grep: string): string =>
  `${CLUSTER}/logs?${new URLSearchParams({ namespace: 'costly', pod: 'chatty', regex: 'true', grep })}`;

/** The costliest input of each kind that is known, within its limit and past it. `seedCostlyObjects` makes what they read. */
export function costlyInputs(): CostlyInput[] {
  const deletion = {
    method: 'DELETE',
    path: `${MAPS}/absent`,
    contentType: 'application/json',
  };
  const denseDeletion = `{"dryRun":${listOf('0', 1.5 * MIB - 10)}}`;
  const denseDocument = `${head('dense')}x: ${listOf('{}', 490_000)}\n`;
  const unclosed = `a: [\n${'b,\n'.repeat(3000)}`;
  const longText = `${'x'.repeat(70)}\\n`.repeat(13_000);
  return [
    {
      title: 'A proxied body of 3 MiB, with no tier',
      role: 'outsider',
      ...deletion,
      body: denseDeletion,
      status: 403,
      isPastLimit: true,
    },
    {
      title: 'A proxied body of 3 MiB, of 1.5 million values',
      ...deletion,
      body: denseDeletion,
      status: 400,
    },
    {
      title: 'The same in YAML',
      ...deletion,
      contentType: 'application/yaml',
      body: denseDeletion,
      status: 400,
    },
    {
      title: 'A proxied body past 3 MiB',
      ...deletion,
      body: denseDeletion.repeat(2),
      status: 413,
      isPastLimit: true,
    },
    {
      title: 'An apply of the densest 10 MiB',
      path: `${CLUSTER}/apply?checkOnly=true`,
      body: Array(7).fill(denseDocument).join('---\n'),
      status: 200,
    },
    {
      title: 'An apply that changes 60,000 keys',
      path: `${APPLY}&force=true`,
      body: `${head('wide')}data: ${JSON.stringify(manyKeys(60_000, 'new'))}`,
      status: 200,
    },
    {
      title: 'An apply with 20 MB of diffs',
      path: APPLY,
      body: Array.from(
        { length: 10 },
        (_, i) => `${head(`long-${i}`)}data: {a: "${longText}"}\n`,
      ).join('---\n'),
      status: 200,
    },
    {
      title: 'An apply of an unclosed bracket',
      path: APPLY,
      body: unclosed,
      status: 200,
    },
    {
      title: 'An apply past 10 MiB',
      path: APPLY,
      body: denseDocument.repeat(8),
      status: 413,
      isPastLimit: true,
    },
    {
      title: 'An apply past a million values',
      path: APPLY,
      body: `x: ${listOf('0', 2 * MIB)}`,
      status: 400,
      isPastLimit: true,
    },
    {
      title: 'An apply past 1,000 documents',
      path: APPLY,
      body: 'a: b\n---\n'.repeat(MIB),
      status: 400,
      isPastLimit: true,
    },
    {
      title: 'An edit of the densest YAML',
      path: `${CLUSTER}/actions/edit`,
      body: edit(denseDocument),
      status: 400,
    },
    {
      title: 'An edit past 10,000 JSON values',
      path: `${CLUSTER}/actions/edit`,
      body: listOf('{}', MIB),
      status: 400,
      isPastLimit: true,
    },
    {
      title: 'The drawer of an object with 60,000 keys',
      path: `${CLUSTER}/object?kind=ConfigMap&namespace=costly&name=wide`,
      status: 200,
    },
    {
      title: 'A list of objects with 60,000 managed fields each',
      path: `${CLUSTER}/objects?kind=ConfigMap&namespace=costly`,
      status: 200,
    },
    {
      title: 'A log search for [0-7].{280}[#~]',
      path: search('[0-7].{280}[#~]'),
      status: 200,
    },
    {
      title: 'A log search past the size of a pattern',
      path: search('\\pL{1000}'.repeat(28)),
      status: 400,
      isPastLimit: true,
    },
    {
      title: 'A selector of 2,048 characters',
      path: `${CLUSTER}/logs?namespace=costly&selector=${Array(1024).fill('a').join()}`,
      status: 200,
    },
    {
      title: 'A selector past that',
      path: `${CLUSTER}/logs?namespace=costly&selector=${Array(5000).fill('a').join()}`,
      status: 400,
      isPastLimit: true,
    },
    {
      title: 'Masking a Helm release of 12 MiB',
      path: `${RELEASES}/large`,
      status: 200,
    },
    {
      title: 'A diff of two such revisions',
      path: `${RELEASES}/large/diff`,
      // It may meet the worker threads' deadline.
      status: [200, 422],
    },
    {
      title: 'A Helm release that unzips past 64 MiB',
      path: `${RELEASES}/bomb`,
      status: 422,
      isPastLimit: true,
    },
    {
      title: 'An audit search that scans 100,000 records',
      role: 'auditor',
      path: 'audit?outcome=success&verb=patch&cluster=absent',
      status: 200,
    },
    {
      title: 'An audit histogram of 100,000 records',
      role: 'auditor',
      path: 'audit/histogram',
      status: 200,
    },
    {
      title: 'An audit export',
      role: 'auditor',
      path: 'audit/export?format=csv',
      status: 200,
    },
    {
      title: 'Denied writes in a loop',
      role: 'outsider',
      path: MAPS,
      body: '{}',
      status: 403,
      isPastLimit: true,
    },
  ];
}
