import { capture, repoPath } from '@periscope/sandbox';
import { expect, test } from '@playwright/test';
import { join } from 'node:path';
import { demo, seriousAxeFindings } from './sharedDemo';

const card = page => page.getByRole('region', { name: 'Cluster prod' });

async function signIn(page, role: string) {
  await page.goto(`${demo.url}/periscope`);
  await page.getByRole('button', { name: role, exact: true }).click();
  await expect(card(page)).toContainText(
    /Agent connected.*Version \d.*Last contact just now/,
  );
}

test("reader sees how prod's agent is, and may not change it", async ({
  page,
}) => {
  await page.emulateMedia({ colorScheme: 'dark' });
  await signIn(page, 'reader');
  await expect(
    card(page).getByRole('button', { name: /Enrol|Revoke/ }),
  ).toHaveCount(0);
  await expect(card(page)).toContainText('pods failing');
  expect(
    await seriousAxeFindings(page, '[aria-label="Agent of prod"]'),
  ).toEqual([]);
});

test('admin revokes the agent, and enrols it again with the command on the page', async ({
  page,
}) => {
  await signIn(page, 'admin');
  const dialog = page.getByRole('dialog');
  await card(page).getByRole('button', { name: 'Revoke' }).click();
  await expect(dialog.getByRole('button', { name: 'Revoke' })).toBeDisabled();
  await dialog.getByRole('textbox').fill('prod');
  await dialog.getByRole('button', { name: 'Revoke' }).click();
  await expect(card(page)).toContainText(
    /Agent revoked.*its agent is not connected/,
  );

  await card(page).getByRole('button', { name: 'Enrol an agent' }).click();
  await dialog.getByRole('button', { name: 'Mint a token' }).click();
  await expect(dialog).toContainText('Waiting for the agent');
  await capture('sh', ['-c', await dialog.locator('code').innerText()], {
    cwd: repoPath(),
    env: {
      KUBECONFIG: demo.admin('prod').kubeconfig,
      PATH: `${join(demo.stateDir, 'bin')}:${process.env.PATH}`,
    },
  });
  await expect(dialog).toContainText('The agent has enrolled', {
    timeout: 70_000,
  });
  expect(await seriousAxeFindings(page, '[role="dialog"]')).toEqual([]);
  await dialog.getByRole('button', { name: 'Close' }).last().click();
  await expect(card(page)).toContainText(/Agent connected.*Reachable/);

  const { json } = await demo.call(
    'auditor',
    'periscope/audit?cluster=prod&outcome=success',
  );
  expect(
    json.items
      .map(({ verb }) => verb)
      .filter(verb => verb.startsWith('agent-'))
      .slice(0, 4),
  ).toEqual(['agent-connect', 'agent-enrol', 'agent-token', 'agent-revoke']);
});
