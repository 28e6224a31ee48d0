import { ResponseError } from '@backstage/errors';
import { DiscoveryApi, FetchApi } from '@backstage/frontend-plugin-api';

/** Of a file, which may take minutes. */
export interface Transfer {
  signal: AbortSignal;
  onProgress(bytes: number): void;
}

/** Calls the backend's routes as the signed-in user. An error response rejects with a `ResponseError`. */
export class Backend {
  constructor(
    private readonly discoveryApi: DiscoveryApi,
    private readonly fetchApi: FetchApi,
  ) {}

  async get<T>(path: string, signal?: AbortSignal): Promise<T> {
    return (await this.send(path, { signal })).json();
  }

  async post<T>(path: string, body?: object): Promise<T> {
    const init = body ? postOf(body) : { method: 'POST' };
    return (await this.send(path, init)).json();
  }

  async delete(path: string): Promise<void> {
    await this.send(path, { method: 'DELETE' });
  }

  async send(path: string, init: RequestInit): Promise<Response> {
    const baseUrl = await this.discoveryApi.getBaseUrl('periscope');
    const response = await this.fetchApi.fetch(`${baseUrl}/${path}`, init);
    if (!response.ok) {
      throw await ResponseError.fromResponse(response);
    }
    return response;
  }
}

export function postOf(body: object): RequestInit {
  return {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  };
}
