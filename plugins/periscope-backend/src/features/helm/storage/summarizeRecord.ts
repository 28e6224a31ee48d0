import { HelmProblem, HelmRelease } from '@periscope/plugin-periscope-common';
import { workerTask } from '../../../core/workers/workerTask';
import { BadRecordError } from './BadRecordError';
import { decodeRelease } from './decodeRelease';
import { problemOf, RecordHead, summarize } from './RecordHead';

async function summarizeRecord(
  head: RecordHead,
  record: Uint8Array,
): Promise<HelmRelease | HelmProblem> {
  try {
    return summarize(head, await decodeRelease(record, { isOnlyListed: true }));
  } catch (error) {
    if (error instanceof BadRecordError) {
      return problemOf(head, error);
    }
    throw error;
  }
}

export const summarizeRecordTask = workerTask(__filename, summarizeRecord);
