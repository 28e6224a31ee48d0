import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { repoPath } from '../paths';

const EXAMPLE_GIT_URL = 'https://git.example.com/periscope.git';

/** Yarn cannot parse a git URL that has no host. Git ignores the host of a file URL. */
const LOCAL_GIT_URL = `file://127.0.0.1${pathToFileURL(repoPath()).pathname}`;

/** A block of code in the docs. */
export interface Step {
  language: string;
  /** The portal's file that the block's first line names. */
  file?: string;
  text: string;
}

/** What the docs tell a person to do, in order. */
export function documentedSteps({ fromGit }: { fromGit: boolean }): Step[] {
  const [pack, resolutions, ...rest] = stepsUnder('README.md', 'Install');
  const source = fromGit
    ? stepsUnder('docs/setup.md', 'From a git URL').map(step => ({
        ...step,
        text: step.text.replaceAll(EXAMPLE_GIT_URL, LOCAL_GIT_URL),
      }))
    : [pack, resolutions];
  return [
    ...source,
    ...rest,
    ...stepsUnder('docs/setup.md', 'The legacy frontend system'),
  ];
}

function stepsUnder(page: string, heading: string): Step[] {
  // A block is matched whole, so a comment in it is not taken for a heading.
  const parts = readFileSync(repoPath(page), 'utf8').matchAll(
    /^```(?<language>\w+)\n(?<text>.*?)^```$|^#+ (?<title>[^\n]*)/gms,
  );
  const steps: Step[] = [];
  let current: string | undefined;
  for (const { groups: { language, text, title } = {} } of parts) {
    if (title) {
      current = title;
    } else if (current === heading) {
      const [, file] = text.match(/^(?:#|\/\/) (\S+\.\w+)\n/) ?? [];
      steps.push({ language, file, text });
    }
  }
  if (steps.length === 0) {
    throw new Error(`${page} has no steps under "${heading}"`);
  }
  return steps;
}
