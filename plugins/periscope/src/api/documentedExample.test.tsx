import { ApiProvider } from '@backstage/core-app-api';
import { EntityProvider } from '@backstage/plugin-catalog-react';
import { render, screen } from '@testing-library/react';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { ComponentType } from 'react';
import ts from 'typescript';
import { periscopeApiRef } from '..';
import { periscopePlugin } from '../legacy';

const PAGE = resolve(
  __dirname,
  '../../../../docs/reference/extending-frontend.md',
);
const [, EXAMPLE] = /^```tsx\n(.*?)^```$/ms.exec(readFileSync(PAGE, 'utf8'))!;
const COMPILER_OPTIONS: ts.CompilerOptions = {
  esModuleInterop: true,
  jsx: ts.JsxEmit.ReactJSX,
  module: ts.ModuleKind.CommonJS,
  skipLibCheck: true,
  strict: true,
  target: ts.ScriptTarget.ES2023,
  types: [],
};

/** Renders the example with the API that a legacy app gets from the plugin. */
function renderExample(fetch: jest.Mock): void {
  const exported: { FailingPods?: ComponentType } = {};
  // eslint-disable-next-line no-new-func
  new Function('exports', 'require', ts.transpile(EXAMPLE, COMPILER_OPTIONS))(
    exported,
    require,
  );
  const FailingPods = exported.FailingPods!;
  const api = [...periscopePlugin.getApis()]
    .find(factory => factory.api.id === periscopeApiRef.id)!
    .factory({
      discoveryApi: { getBaseUrl: async () => 'http://backend.test' },
      fetchApi: { fetch },
    });
  const entity = {
    apiVersion: 'backstage.io/v1alpha1',
    kind: 'Component',
    metadata: { name: 'checkout' },
  };
  render(
    <ApiProvider
      apis={{
        get: <T,>({ id }: { id: string }) =>
          id === periscopeApiRef.id ? (api as T) : undefined,
      }}
    >
      <EntityProvider entity={entity}>
        <FailingPods />
      </EntityProvider>
    </ApiProvider>,
  );
}

describe('the example in docs/reference/extending-frontend.md', () => {
  it('counts failing pods on each cluster', async () => {
    const items = [
      { kind: 'Deployment', health: 'failing' },
      { kind: 'Pod', health: 'failing' },
      { kind: 'Pod', health: 'healthy' },
    ];
    const clusters = [
      { title: 'Staging', status: 'ok', items },
      { title: 'Production', status: 'denied', items: [] },
    ];
    const fetch = jest
      .fn()
      .mockResolvedValue({ ok: true, json: async () => ({ clusters }) });
    renderExample(fetch);

    await screen.findByText('Staging: 1 failing');
    expect(screen.getAllByRole('listitem').map(li => li.textContent)).toEqual([
      'Staging: 1 failing',
      'Production: denied',
    ]);
    expect(fetch).toHaveBeenCalledWith(
      'http://backend.test/entities/component/default/checkout/workloads',
      { signal: expect.any(AbortSignal) },
    );
  });

  it('has no type errors', () => {
    const path = `${PAGE}.tsx`;
    const host = ts.createCompilerHost(COMPILER_OPTIONS);
    const { readFile } = host;
    host.readFile = name => (name === path ? EXAMPLE : readFile(name));
    const program = ts.createProgram([path], COMPILER_OPTIONS, host);

    expect(
      program
        .getSemanticDiagnostics(program.getSourceFile(path))
        .map(diagnostic => ts.formatDiagnostic(diagnostic, host)),
    ).toEqual([]);
  });
});
