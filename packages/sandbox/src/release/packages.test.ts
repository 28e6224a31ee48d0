import { readFileSync } from 'node:fs';
import { repoPath } from '../paths';
import { manifestOf, PACKAGE_DIRS } from './packages';
import { packPackages } from './packPackages';

describe.each(PACKAGE_DIRS)('%s', dir => {
  const manifest = manifestOf(dir);

  it('has the licence of the repository, and a README of its own', () => {
    const read = (...path) => readFileSync(repoPath(...path), 'utf8');
    expect(read(dir, 'LICENSE')).toBe(read('LICENSE'));
    expect(read(dir, 'README.md')).toContain(`# ${manifest.name}\n`);
  });

  it('packs every export that it has in the workspace', () => {
    expect(Object.keys(manifest.publishConfig.exports ?? {})).toEqual(
      Object.keys(manifest.exports ?? {}),
    );
  });

  it('has no script that rewrites its package.json', () => {
    expect(JSON.stringify(manifest.scripts)).not.toContain('package prepack');
  });
});

it.each([[[]], [['']], [['--help']], [['a', 'b']]])(
  'says how to pack when it is given %j',
  args => expect(packPackages(args)).rejects.toThrow('./run pack FOLDER'),
);
