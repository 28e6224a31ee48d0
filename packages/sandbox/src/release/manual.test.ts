import { load } from 'js-yaml';
import { existsSync, globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { repoPath } from '../paths';

type Nav = string | Nav[] | { [title: string]: Nav };

const read = (file: string) => readFileSync(repoPath(file), 'utf8');
const filesLike = (pattern: string) => globSync(pattern, { cwd: repoPath() });

const MANUAL = filesLike('docs/**/*.md').sort();
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  'SECURITY.md',
  ...filesLike('{charts,packages,plugins}/*/README.md'),
  ...MANUAL,
];

function pagesIn(nav: Nav): string[] {
  return typeof nav === 'string'
    ? [`docs/${nav}`]
    : Object.values(nav).flatMap(pagesIn);
}

function withoutCodeBlocks(markdown: string): string {
  return markdown.replace(/^ *(`{3,}).*?^ *\1$/gms, '');
}

/** The targets of inline links, images and link definitions, except those with a URL scheme. */
function relativeLinksIn(markdown: string): string[] {
  const prose = withoutCodeBlocks(markdown).replace(/`[^`\n]*`/g, 'code');
  return [...prose.matchAll(/\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: (\S+)/gm)]
    .map(([, inline, defined]) => inline ?? defined)
    .filter(target => !/^[a-z]+:/.test(target));
}

/** MkDocs collapses a run of spaces and hyphens, and GitHub does not. Only an anchor that is the same in both is returned. */
function anchorsIn(markdown: string): string[] {
  return [...withoutCodeBlocks(markdown).matchAll(/^#+ (.+)$/gm)]
    .map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/\]\([^)]*\)|[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
    .filter(anchor => !anchor.includes('--'));
}

function errorOf(page: string, link: string): string | undefined {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(page), path) : page;
  if (!existsSync(repoPath(target))) {
    return `${link}: no such file`;
  }
  if (page.startsWith('docs/') && !target.startsWith('docs/')) {
    return `${link}: TechDocs serves only the files under docs/`;
  }
  if (anchor && !anchorsIn(read(target)).includes(anchor)) {
    return `${link}: no such heading`;
  }
  return undefined;
}

it('lists each page of the manual once in the navigation, and no other page', () => {
  const { nav } = load(read('mkdocs.yml')) as { nav: Nav };

  expect(pagesIn(nav).sort()).toEqual(MANUAL);
});

it.each(PAGES)('has no broken link, image or anchor in %s', page => {
  const errors = relativeLinksIn(read(page)).map(link => errorOf(page, link));

  expect(errors.filter(Boolean)).toEqual([]);
});

describe('the link check', () => {
  it('finds links and images outside code', () => {
    const markdown = [
      '[`one`](one.md#part) ![two](two.png "Title") [site](https://example.com)',
      '`[span](no.md)`',
      '```md\n[block](no.md)\n```',
      '[three]: three.md',
    ].join('\n');

    expect(relativeLinksIn(markdown)).toEqual([
      'one.md#part',
      'two.png',
      'three.md',
    ]);
  });

  it.each([
    ['missing.md', 'no such file'],
    ['#missing', 'no such heading'],
    ['operating/setup.md#app-configyaml', 'no such heading'],
    ['../README.md', 'only the files under docs/'],
  ])('reports %s', (link, error) => {
    expect(errorOf('docs/index.md', link)).toContain(error);
  });
});
