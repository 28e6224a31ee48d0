import { InputError } from '@backstage/errors';
import {
  decodeManifest,
  Manifest,
  ManifestError,
  readManifestInSteps,
} from '@periscope/plugin-periscope-common';
import { setImmediate as nextTurn } from 'node:timers/promises';

/** Lets other requests run between its steps, since a large file takes seconds. */
export async function parseFile(bytes: Uint8Array): Promise<Manifest> {
  try {
    const steps = readManifestInSteps(decodeManifest(bytes));
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) {
        return step.value;
      }
      await nextTurn();
    }
  } catch (error) {
    throw error instanceof ManifestError
      ? new InputError(error.message)
      : error;
  }
}
