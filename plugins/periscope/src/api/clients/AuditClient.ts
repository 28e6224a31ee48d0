import { parseEntityRef } from '@backstage/catalog-model';
import {
  AuditFilters,
  AuditFormat,
  AuditHistogram,
  AuditStatus,
  AuditVerification,
  Timeline,
} from '@periscope/plugin-periscope-common';
import { Backend, Transfer } from '../Backend';
import { entityPath, withQuery } from '../paths';
import { readWholeFile } from '../readWholeFile';

interface ExportRequest extends Transfer {
  format: AuditFormat;
  filters: AuditFilters;
}

export class AuditClient {
  constructor(private readonly backend: Backend) {}

  histogram(
    filters: AuditFilters,
    signal?: AbortSignal,
  ): Promise<AuditHistogram> {
    return this.backend.get(withQuery('audit/histogram', filters), signal);
  }

  timeline(
    entityRef: string,
    range: Pick<AuditFilters, 'from'>,
    signal?: AbortSignal,
  ): Promise<Timeline> {
    return this.backend.get(
      withQuery(entityPath(parseEntityRef(entityRef), 'timeline'), range),
      signal,
    );
  }

  status(signal?: AbortSignal): Promise<AuditStatus> {
    return this.backend.get('audit/status', signal);
  }

  /** `head` is one from the backend's logs, which must still be in the chain. */
  verify(head?: string): Promise<AuditVerification> {
    return this.backend.post('audit/verify', { head });
  }

  /** Gives the whole file, or fails. */
  async export({
    format,
    filters,
    signal,
    onProgress,
  }: ExportRequest): Promise<Blob> {
    const path = withQuery('audit/export', { format, ...filters });
    return readWholeFile(await this.backend.send(path, { signal }), onProgress);
  }
}
