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

/** What the docs tell a user to do, in order. */
export function documentedSteps(options: {
  fromGit: boolean;
  hasBasePath: boolean;
}): Step[] {
  const [install, ...rest] = stepsUnder('README.md', 'Install');
  const setup = (heading: string): Step[] =>
    stepsUnder('docs/operating/setup.md', heading);
  const source = options.fromGit
    ? setup('From a git URL').map(step => ({
        ...step,
        text: step.text.replaceAll(EXAMPLE_GIT_URL, LOCAL_GIT_URL),
      }))
    : [install];
  return [
    ...source,
    ...rest,
    ...setup('The legacy frontend system'),
    ...(options.hasBasePath ? setup('A base path, or another origin') : []),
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
