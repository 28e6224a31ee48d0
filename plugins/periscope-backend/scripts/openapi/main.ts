import { repoPath } from '@periscope/sandbox';
import { writeFileSync } from 'node:fs';
import { describeApi } from './describeApi';

const [
  file = repoPath(
    'plugins/periscope-backend/src/features/openapi/openapi.json',
  ),
] = process.argv.slice(2);

writeFileSync(file, `${JSON.stringify(describeApi(), null, 2)}\n`);
