import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { changedFiles } from './changedFiles';

it("gives a branch's committed, edited and new files, and no deleted or ignored one", async () => {
  const dir = mkdtempSync(join(tmpdir(), 'periscope-changed-'));
  const script = `
    commit() { git add -A; git -c user.name=a -c user.email=a@example.com commit -qm change; }
    git init -qb main; touch same edited deleted; echo ignored > .gitignore; commit
    git checkout -qb work; touch committed; commit
    echo more > edited; rm deleted; touch 'new é' ignored`;
  execFileSync('sh', ['-ec', script], { cwd: dir });
  expect(await changedFiles(dir)).toEqual(['committed', 'edited', 'new é']);
  rmSync(dir, { recursive: true });
});
