import { periscopePermissions } from '@periscope/plugin-periscope-common';
import { repoPath } from '@periscope/sandbox';
import { readFileSync } from 'node:fs';

const PAGE = readFileSync(repoPath('docs/operating/rbac-plugin.md'), 'utf8');
const ROWS = /^```csv\n(.*?)^```$/ms
  .exec(PAGE)![1]
  .split('\n')
  .filter(Boolean)
  .map(line => line.split(', '));

function policiesOf(role: string): string[] {
  return ROWS.filter(row => row[0] === 'p' && row[1] === `role:default/${role}`)
    .map(row => row.slice(2).join(' '))
    .sort();
}

describe('the policies in docs/operating/rbac-plugin.md', () => {
  const { read, logs, audit } = periscopePermissions;

  it.each([
    ['periscope-developer', Object.values(periscopePermissions)],
    ['periscope-viewer', [read, logs, audit]],
  ])('allow %s its permissions, each by its own action', (role, allowed) => {
    expect(policiesOf(role)).toEqual([
      'catalog-entity read allow',
      ...allowed
        .map(({ name, attributes }) => `${name} ${attributes.action} allow`)
        .sort(),
    ]);
  });

  it('give every role to a group, and no role that lacks policies', () => {
    const rolesIn = (type: string, column: number) =>
      new Set(ROWS.filter(row => row[0] === type).map(row => row[column]));

    expect(rolesIn('g', 2)).toEqual(rolesIn('p', 1));
  });
});
