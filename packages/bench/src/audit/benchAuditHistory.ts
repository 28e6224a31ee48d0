import {
  AuditPage,
  AuditVerification,
} from '@periscope/plugin-periscope-common';
import { Demo } from '@periscope/sandbox';
import { once } from 'node:events';
import { IncomingMessage, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { HeapProbe } from '../HeapProbe';
import { Comparison, millisecondsOf } from '../measure';
import { AuditStore, seedRecords } from './stores';

const SIZES = [100_000, 1_000_000];
const ROUNDS = 21;
const WARM_UPS = 10;
const PAGE_SIZE = 50;
const DAY_MS = 24 * 60 * 60 * 1000;

interface Figures {
  pages: Map<string, number[]>;
  exportMiB: number;
  verifyMiB: number;
}

/** Searches, export and verification of one history, when it is small and again when it is ten times as large. */
export async function benchAuditHistory(
  demo: Demo,
  heap: HeapProbe,
  store: AuditStore,
): Promise<Comparison[]> {
  const startMs = Date.now() - 60 * DAY_MS;
  const searches = [
    ...[
      'actor=rare',
      'actor=user-7',
      'verb=rollback',
      'cluster=staging',
      'namespace=shop',
      'name=checkout-web',
      'outcome=failure',
      'entityRef=checkout',
      `to=${new Date(startMs + DAY_MS).toISOString()}`,
      'namespace=team-7&verb=patch',
      'actor=user-7&outcome=success&group=apply',
    ].map(query => ({ role: 'auditor', query })),
    { role: 'writer', query: 'entityRef=checkout' },
    { role: 'writer', query: 'verb=rollback' },
  ];
  const tokens = new Map<string, string>();
  for (const role of ['auditor', 'writer']) {
    tokens.set(role, await demo.tokenOf(role));
  }
  const call = async (
    role: string,
    path: string,
    method = 'GET',
  ): Promise<IncomingMessage> => {
    const headers = { authorization: `Bearer ${tokens.get(role)}` };
    const url = `${demo.url}/api/periscope/${path}`;
    return (await once(request(url, { method, headers }).end(), 'response'))[0];
  };

  const readPage = async (role: string, query: string): Promise<void> => {
    const page = (await json(await call(role, `audit?${query}`))) as AuditPage;
    check(page.items?.length === PAGE_SIZE, `${query} gave no full page`);
  };
  const exportAll = async (size: number): Promise<void> => {
    let lines = 0;
    for await (const chunk of await call(
      'auditor',
      'audit/export?format=csv',
    )) {
      lines += String(chunk).split('\n').length - 1;
    }
    check(lines > size, `the export had only ${lines} lines`);
  };
  const verify = async (size: number): Promise<void> => {
    const result = (await json(
      await call('auditor', 'audit/verify', 'POST'),
    )) as AuditVerification;
    check(result.intact && result.checked >= size, JSON.stringify(result));
  };

  const figures: Figures[] = [];
  for (const [index, size] of SIZES.entries()) {
    await seedRecords(demo, store, {
      startMs,
      from: SIZES[index - 1] ?? 0,
      to: size,
    });
    const pages = new Map<string, number[]>();
    for (let round = -WARM_UPS; round < ROUNDS; round++) {
      for (const { role, query } of searches) {
        const time = await millisecondsOf(() => readPage(role, query));
        const key = `${query} as ${role}`;
        pages.set(key, round < 0 ? [] : [...(pages.get(key) ?? []), time]);
      }
    }
    figures.push({
      pages,
      exportMiB: await heap.peakOf(() => exportAll(size)),
      verifyMiB: await heap.peakOf(() => verify(size)),
    });
  }

  const [small, large] = figures;
  const sizes = '1,000,000 records against 100,000';
  const target = { atMost: 2 };
  return [
    ...[...large.pages].map(([search, measured]) => ({
      title: `A page of ${search}: ${sizes}`,
      unit: 'ms',
      measured,
      base: small.pages.get(search) ?? [],
      target,
    })),
    ...(['export', 'verify'] as const).map(work => ({
      title: `Memory to ${work}: ${sizes}`,
      unit: 'MiB',
      measured: [large[`${work}MiB`]],
      base: [small[`${work}MiB`]],
      target,
    })),
  ];
}

function check(holds: boolean, otherwise: string): void {
  if (!holds) {
    throw new Error(`The audit history answered wrongly: ${otherwise}`);
  }
}
