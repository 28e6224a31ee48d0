import { readManifest } from '@periscope/plugin-periscope-common';
import { screen } from '@testing-library/react';
import { button, click, renderScreen } from '../../__testUtils__/renderScreen';
import { RunCard } from './RunCard';

const configMap = (name: string, more = '') =>
  `{ apiVersion: v1, kind: ConfigMap, metadata: { name: ${name}${more} } }`;

/** `checked` is the backend's result for each document. */
async function show(documents: string[], checked: object[]) {
  const text = documents.join('\n---\n');
  const manifest = readManifest(text);
  const access = {
    documents: manifest.documents.map(({ line, kind, name }, index) => ({
      line,
      kind,
      name,
      warnings: [],
      ...checked[index],
    })),
  };
  const start = jest.fn().mockResolvedValue({ report: { ok: true } });
  const { toasts } = await renderScreen(
    <RunCard
      draft={{ text, cluster: 'prod', namespace: 'shop' }}
      preview={{ manifest, access }}
      runner={{ isRunning: false, start, cancel: jest.fn() }}
      serviceNamespace="shop"
    />,
  );
  return { start, toasts };
}

const rowText = (name: string) =>
  screen.getByRole('listitem', { name: `ConfigMap ${name}` }).textContent;

describe('RunCard', () => {
  it('blocks the apply for one denied document, and offers an access request', async () => {
    await show(
      [configMap('a'), configMap('b')],
      [
        { state: 'ready' },
        { state: 'denied', message: 'You may not patch it.' },
      ],
    );
    expect(rowText('a')).toContain('Allowed');
    expect(rowText('b')).toContain('DeniedYou may not patch it.');
    expect(screen.getByRole('status').textContent).toBe(
      '1 valid doc ready, 1 denied',
    );
    expect(button('Apply to prod').disabled).toBe(true);
    expect(button('Request access to prod').disabled).toBe(false);
  });

  it("warns of a document outside the service's namespace", async () => {
    await show(
      [configMap('a', ', namespace: billing')],
      [{ state: 'ready', namespaced: true, namespace: 'billing' }],
    );
    expect(rowText('a')).toContain("outside the service's namespace, shop");
  });

  it('needs a confirmation for each apply that deletes', async () => {
    const { start, toasts } = await show(
      [configMap('a', ", deletionTimestamp: '2026-03-05T10:00:00Z'")],
      [{ state: 'ready', operation: 'delete' }],
    );
    expect(button('Apply to prod').disabled).toBe(true);
    await click(
      screen.getByRole('checkbox', { name: /Yes, delete the object/ }),
    );
    await click(button('Apply to prod'));
    expect(start.mock.calls).toEqual([[{ force: [], allowDelete: true }]]);
    expect(toasts).toEqual(['Applied to prod']);
    expect(button('Apply to prod').disabled).toBe(true);
  });

  it('forces only the chosen document, in a dry run first', async () => {
    const conflicts = [{ manager: 'helm', fields: ['.data.size'] }];
    const { start } = await show(
      [configMap('a'), configMap('b')],
      [{ state: 'ready' }, { state: 'conflict', conflicts }],
    );
    expect(rowText('b')).toContain('helm owns .data.size');
    await click(screen.getByRole('checkbox', { name: /Force this document/ }));
    expect(start.mock.calls).toEqual([
      [{ dryRun: true, force: [1], allowDelete: true }],
    ]);
  });
});
