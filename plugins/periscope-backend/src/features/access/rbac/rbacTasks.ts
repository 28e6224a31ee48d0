import {
  Json,
  KindAndName,
  LintInput,
  lintRbac,
  MAX_RBAC_ITEMS,
  ReadRbac,
  rolesOf,
  whoCan,
} from '@periscope/plugin-periscope-common';
import { Pacer } from '../../../core/util/Pacer';
import { workerTask } from '../../../core/workers/workerTask';

/** With its objects as JSON. A cluster may have tens of thousands, which would take long to copy to a thread as they are. */
export type Packed<T> = Omit<T, 'objects'> & { objects: string };

export async function pack<T extends { objects: Json[] }>(
  input: T,
): Promise<Packed<T>> {
  const pacer = new Pacer();
  const texts: string[] = [];
  for (const object of input.objects) {
    texts.push(
      JSON.stringify(object, (_, value) =>
        typeof value === 'bigint' ? Number(value) : value,
      ),
    );
    await pacer.pauseIfDue();
  }
  return { ...input, objects: `[${texts.join()}]` };
}

function unpack<T>(packed: Packed<T>): T {
  return { ...packed, objects: JSON.parse(packed.objects) } as T;
}

/** Finds one more holder than an answer can list, which shows that the answer is truncated. */
function findHolders(
  rbac: Packed<ReadRbac>,
  question: Parameters<typeof whoCan>[1],
): ReturnType<typeof whoCan> {
  return whoCan(unpack(rbac), question).slice(0, MAX_RBAC_ITEMS + 1);
}

function findRoles(
  rbac: Packed<ReadRbac>,
  subject: KindAndName,
  namespace: string | undefined,
): ReturnType<typeof rolesOf> {
  return rolesOf(unpack(rbac), subject, namespace).slice(0, MAX_RBAC_ITEMS + 1);
}

function lint(input: Packed<LintInput>): ReturnType<typeof lintRbac> {
  return lintRbac(unpack(input));
}

export const whoCanTask = workerTask(__filename, findHolders);
export const rolesOfTask = workerTask(__filename, findRoles);
export const lintRbacTask = workerTask(__filename, lint);
