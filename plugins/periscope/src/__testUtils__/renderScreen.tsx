import { ApiProvider } from '@backstage/core-app-api';
import {
  discoveryApiRef,
  fetchApiRef,
  identityApiRef,
  routeResolutionApiRef,
  toastApiRef,
} from '@backstage/frontend-plugin-api';
import { AsyncEntityProvider } from '@backstage/plugin-catalog-react';
import { act, fireEvent, render, screen, within } from '@testing-library/react';
import { MemoryRouter } from 'react-router-dom';
import { elevationApiFactory, periscopeApiFactory } from '../apis';
import { elevationStatus } from './fixtures';

// Backstage UI's overlays call `CSS.escape`, which jsdom lacks.
window.CSS ??= { escape: (text: string) => text.replace(/[^\w-]/g, '\\$&') };

/** By method and path, such as `GET locks`: the JSON response, or a function that returns it. */
type Routes = Record<string, unknown>;

/** As a route's response, an error in Backstage's format. */
export class HttpError {
  constructor(
    readonly status: number,
    readonly message: string,
  ) {}
}

/** Renders a screen with the plugin's real API clients, on a mock of the backend. */
export async function renderScreen(
  element: JSX.Element,
  routes: Routes = {},
  url = '/',
) {
  const responses: Routes = { 'GET borrow': elevationStatus(), ...routes };
  const requests: Array<{ route: string; query: object; body?: object }> = [];
  const fetch = async (target: string, init: RequestInit) => {
    const { pathname, searchParams } = new URL(target);
    const route = `${init.method ?? 'GET'} ${pathname.slice(1)}`;
    requests.push({
      route,
      query: Object.fromEntries(searchParams),
      body: init.body && JSON.parse(String(init.body)),
    });
    const response =
      responses[route] ?? new HttpError(404, `No mock for ${route}`);
    return responseOf(typeof response === 'function' ? response() : response);
  };
  const deps = {
    discoveryApi: { getBaseUrl: async () => 'http://backend.test' },
    fetchApi: { fetch },
  };
  const toasts: string[] = [];
  const apis = {
    [discoveryApiRef.id]: deps.discoveryApi,
    [fetchApiRef.id]: deps.fetchApi,
    [identityApiRef.id]: {},
    [routeResolutionApiRef.id]: { resolve: () => () => '/periscope' },
    [toastApiRef.id]: { post: ({ title }) => toasts.push(title) },
    [periscopeApiFactory.api.id]: periscopeApiFactory.factory(deps),
    [elevationApiFactory.api.id]: elevationApiFactory.factory(deps),
  };
  await act(async () => {
    render(
      <ApiProvider apis={{ get: ({ id }) => apis[id] }}>
        <MemoryRouter
          initialEntries={[url]}
          future={{ v7_relativeSplatPath: true, v7_startTransition: true }}
        >
          <AsyncEntityProvider loading={false}>{element}</AsyncEntityProvider>
        </MemoryRouter>
      </ApiProvider>,
    );
  });
  return {
    /** The title of each toast. */
    toasts,
    /** The requests to one route, oldest first. */
    sent: (route: string) =>
      requests.filter(request => request.route === route),
  };
}

function responseOf(body: unknown) {
  if (!(body instanceof HttpError)) {
    return { ok: true, json: async () => body };
  }
  const { status, message } = body;
  return {
    ok: false,
    status,
    headers: new Map([['content-type', 'application/json']]),
    text: async () =>
      JSON.stringify({
        error: { name: 'HttpError', message },
        response: { statusCode: status },
      }),
  };
}

/** Looks in the open dialog, if there is one. */
export function button(name: string | RegExp): HTMLButtonElement {
  return within(screen.queryByRole('dialog') ?? document.body).getByRole(
    'button',
    { name },
  );
}

/** Also waits for the requests that the click sends. */
export async function click(element: HTMLElement): Promise<void> {
  await act(async () => void fireEvent.click(element));
}

export function fill(name: string | RegExp, value: string): void {
  fireEvent.change(screen.getByRole('textbox', { name }), {
    target: { value },
  });
}

/** Chooses an option of a `Select`. */
export async function choose(label: RegExp, option: string): Promise<void> {
  await click(button(label));
  await click(screen.getByRole('option', { name: option }));
}
