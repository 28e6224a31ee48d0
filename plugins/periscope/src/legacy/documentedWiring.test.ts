import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import * as legacy from '.';

const PAGE = readFileSync(
  resolve(__dirname, '../../../../docs/operating/developer-hub.md'),
  'utf8',
);

function namesIn(pattern: RegExp): string[] {
  return [...new Set([...PAGE.matchAll(pattern)].map(([, name]) => name))];
}

function exportsLike(pattern: RegExp): string[] {
  return Object.keys(legacy).filter(name => pattern.test(name));
}

// Developer Hub only warns in the browser's console of a name that it cannot find.
describe('dynamic-plugins.yaml in docs/operating/developer-hub.md', () => {
  it('imports every component of the legacy entry point, and nothing else', () => {
    expect(namesIn(/importName: (\w+)/g).sort()).toEqual(
      exportsLike(/^[A-Z]/).sort(),
    );
  });

  it('uses every condition of the legacy entry point, and nothing else', () => {
    expect(namesIn(/allOf: \[(.*?)\]/g).sort()).toEqual(
      exportsLike(/^is[A-Z]/).sort(),
    );
  });

  it('mounts a screen on each tab that it adds', () => {
    expect(namesIn(/mountPoint: (\S+)\/cards$/gm)).toEqual([
      'entity.page.overview',
      ...namesIn(/mountPoint: ([^\s/]+)$/gm),
    ]);
  });
});
