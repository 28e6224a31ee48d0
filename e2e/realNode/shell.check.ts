import { IMAGES } from '@periscope/sandbox';
import { expect, test } from '@playwright/test';
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  auditRecords,
  periscope,
  startPeriscope,
  throughPortal,
} from '../periscopeCommand';
import { open } from '../sharedDemo';
import {
  createPod,
  deletePods,
  kubectl,
  ROUTES,
  script,
  startPod,
} from './realPods';

const MB = 1_000_000;

test.beforeAll(async () => {
  await createPod('unstarted', {
    name: 'main',
    image: '127.0.0.1:1/missing:1',
  });
  await startPod(
    'toolbox',
    script(
      'echo served >/tmp/index.html; exec httpd -f -p 8080 -h /tmp',
      'small',
    ),
    { name: 'full', image: IMAGES.bash, command: ['sleep', 'inf'] },
    { name: 'bare', image: IMAGES.noShell },
  );
  await kubectl(
    'exec',
    'toolbox',
    '--',
    'sh',
    '-c',
    `head -c ${80 * MB} /dev/urandom >/tmp/large`,
  );
});
test.afterAll(deletePods);

const EXEC = 'kubectl exec toolbox -c small';

for (const cluster of ROUTES) {
  const run = (role: string, text: string) =>
    periscope(role, throughPortal(cluster, text));

  test(`${cluster}: an exec has its input, both outputs and its exit code, on record`, async () => {
    const { stdout, stderr } = await run(
      'triager',
      `printf piped | ${EXEC} -i -- sh -c 'cat; echo aside >&2; exit 3'; echo " $?"
       ${EXEC} -- sh -c 'kill -KILL $$'; echo $?
       ${EXEC} -- true; echo $?
       ${EXEC} -- no-such-program; echo $?
       kubectl exec unstarted -- true; echo $?`,
    );
    expect(stdout).toBe('piped 3\n137\n0\n1\n1\n');
    expect(stderr).toMatch(
      /^aside\n[^]*executable file not found[^]*The container is not running/,
    );
    await expect
      .poll(() => auditRecords(`cluster=${cluster}&verb=exec-closed`))
      .toMatchObject([
        { ended: 'failed' },
        { exitCode: 0 },
        { exitCode: 137 },
        { exitCode: 3 },
      ]);
    expect(
      await auditRecords(`cluster=${cluster}&name=unstarted`),
    ).toMatchObject([{ outcome: 'failure' }]);
  });

  test(`${cluster}: kubectl cp and port-forward`, async () => {
    expect(
      await run(
        'triager',
        `set -e
         head -c ${8 * MB} /dev/urandom >sent
         kubectl cp -c small sent toolbox:/tmp/copy
         kubectl cp -c small toolbox:tmp/copy back
         cmp sent back
         kubectl port-forward --address=127.0.0.1 toolbox 18080:8080 >forward.log &
         until grep -qs Forwarding forward.log; do sleep 0.1; done
         ${process.execPath} -e 'fetch("http://127.0.0.1:18080").then(r => r.text()).then(console.log)'
         kill $!; rm forward.log`,
      ),
    ).toEqual({ code: 0, stdout: 'served\n\n', stderr: '' });
  });

  test(`${cluster}: kubectl debug reaches a container without a shell, and ends quietly`, async () => {
    const { code, stdout, stderr } = await run(
      'admin',
      `mkfifo input; exec 3<>input; rm input; echo 'cat /proc/1/comm; sleep 1; exit' >&3
         kubectl debug toolbox --quiet -i --profile=general --target=bare --image=${IMAGES.busybox} -- sh <&3`,
    );
    expect({ code, stdout, stderr }).toEqual({
      code: 0,
      stdout: 'sleep\n',
      stderr: '',
    });
  });
}

/** Reads at about 2 MB/s, and so is still reading when the runtime has written all of it and closed its end. */
async function readSlowly(cluster: string, flags: string, bytes: number) {
  const { child, ended } = await startPeriscope(
    'triager',
    throughPortal(cluster, `${EXEC} ${flags} -- head -c ${bytes} /tmp/large`),
  );
  const hash = createHash('md5');
  const slowFrom = bytes - 20 * MB;
  let length = 0;
  // A stall, in which the rest fills every buffer on the way.
  await sleep(slowFrom > 0 ? 15_000 : 0);
  for await (const chunk of child.stdout) {
    hash.update(chunk);
    length += chunk.length;
    await sleep(length > slowFrom ? chunk.length / 2000 : 0);
  }
  return { ...(await ended), length, md5: hash.digest('hex') };
}

test('a slow client gets all of 20 MB, with and without input, directly and through the agent', async () => {
  const md5 = await kubectl(
    'exec',
    'toolbox',
    '--',
    'sh',
    '-c',
    `head -c ${20 * MB} /tmp/large | md5sum`,
  );
  const results = await Promise.all(
    ROUTES.flatMap(cluster =>
      ['', '-i'].map(flags => readSlowly(cluster, flags, 20 * MB)),
    ),
  );
  expect(results).toEqual(
    Array(4).fill({
      code: 0,
      stderr: '',
      length: 20 * MB,
      md5: md5.slice(0, 32),
    }),
  );
});

test('beyond what is read ahead, output is whole without input, and an error with it', async () => {
  const [without, withInput] = await Promise.all(
    ['', '-i'].map(flags => readSlowly('real', flags, 80 * MB)),
  );
  expect(without).toMatchObject({ code: 0, length: 80 * MB });
  expect(withInput).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('The output may be incomplete'),
  });
  await expect
    .poll(() => auditRecords('verb=exec-closed&outcome=unknown'))
    .toMatchObject([{ ended: 'output-unsure' }]);
});

for (const cluster of ROUTES) {
  test(`${cluster}: the browser opens bash, falls back to sh, and says when there is no shell`, async ({
    page,
  }) => {
    const dialog = page.getByRole('dialog').last();
    const screen = page.locator('.xterm-rows');
    const openShell = async (container: string) => {
      await dialog.getByRole('button', { name: 'Shell', exact: true }).click();
      await page.getByRole('menuitem', { name: container }).click();
    };
    const close = () =>
      dialog.getByRole('button', { name: 'Close', exact: true }).click();
    await open(
      page,
      'triager',
      `checkout/workloads?cluster=${cluster}&object=Pod/shop/toolbox`,
    );

    await openShell('bare');
    await expect(dialog.getByRole('alert')).toContainText(
      'This container has no shell',
    );
    await close();

    await openShell('full');
    await expect(screen).toContainText('bash-');
    await page.keyboard.type('exit 7\n');
    await expect(dialog).toContainText(/code 7/);
    await close();

    await openShell('small');
    await expect(dialog).toContainText('has no bash, so this is sh');
    await expect(screen).toContainText('#');
    await page.keyboard.type('echo sum$((1 + 1))\n');
    await expect(screen).toContainText('sum2');
  });
}
