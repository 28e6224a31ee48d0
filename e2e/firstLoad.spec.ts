import { expect, test } from '@playwright/test';
import { demo, open } from './sharedDemo';

/** Text that survives minification, in the public client, the screens' clients and the drawer. */
const LAZY_MARKS = ['"whoami"', 'audit/histogram', 'PeriscopeSideDrawer'];

const textOf = async (url: string) =>
  (await fetch(new URL(url, demo.url))).text();

test("the portal's first load has the API's reference, but no client or screen", async ({
  page,
}) => {
  const scripts = (await textOf('/')).matchAll(/<script[^>]* src="([^"]+)"/g);
  const first = await Promise.all([...scripts].map(([, url]) => textOf(url)));
  const marksIn = (texts: string[], marks = LAZY_MARKS) =>
    marks.filter(mark => texts.some(text => text.includes(mark)));
  expect(marksIn(first, ['plugin.periscope.service'])).toHaveLength(1);
  expect(marksIn(first)).toEqual([]);

  // The marks are found once a screen is open, so their absence above means something.
  const loaded: string[] = [];
  page.on(
    'request',
    request =>
      request.resourceType() === 'script' && loaded.push(request.url()),
  );
  await open(page, 'reader', 'checkout/audit?view=records');
  await expect(page.getByText('You see your own records')).toBeVisible();
  expect(marksIn(await Promise.all(loaded.map(textOf)))).toEqual(LAZY_MARKS);
});
