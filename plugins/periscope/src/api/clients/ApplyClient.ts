import {
  ApplyLine,
  ApplyOptions,
  ApplyProgress,
  ApplyReport,
} from '@periscope/plugin-periscope-common';
import { Backend } from '../Backend';
import { RunError } from '../describeFailure';
import { clusterPath } from '../paths';
import { readLines } from '../readLines';

interface ApplyRequest {
  cluster: string;
  text: string;
  options: ApplyOptions;
  /** Stops the run before its next document. */
  signal: AbortSignal;
  onProgress?(progress: ApplyProgress): void;
}

export class ApplyClient {
  constructor(private readonly backend: Backend) {}

  async run({
    cluster,
    text,
    options,
    signal,
    onProgress,
  }: ApplyRequest): Promise<ApplyReport> {
    const path = clusterPath('apply', { ...options, cluster });
    const response = await this.backend.send(path, {
      method: 'POST',
      headers: {
        'content-type': 'application/yaml',
        accept: 'application/x-ndjson',
      },
      body: text,
      signal,
    });
    for await (const json of readLines(response)) {
      const line: ApplyLine = JSON.parse(json);
      if ('error' in line) {
        throw new RunError(line.error.message);
      }
      if (!('progress' in line)) {
        return line;
      }
      onProgress?.(line.progress);
    }
    throw new RunError('The connection ended before the run did.');
  }
}
