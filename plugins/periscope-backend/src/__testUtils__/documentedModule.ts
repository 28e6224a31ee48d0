import { BackendFeature } from '@backstage/backend-plugin-api';
import { repoPath } from '@periscope/sandbox';
import { readFileSync } from 'node:fs';
import ts from 'typescript';

const COMPILER_OPTIONS: ts.CompilerOptions = {
  esModuleInterop: true,
  module: ts.ModuleKind.CommonJS,
  resolveJsonModule: true,
  skipLibCheck: true,
  strict: true,
  target: ts.ScriptTarget.ES2023,
  types: ['node'],
  typeRoots: [repoPath('node_modules/@types')],
};

/**
 * Runs the first `ts` block under a heading of the manual, and returns its default export.
 *
 * @param page - A path from the root of the repository, such as `docs/reference/extending.md`.
 * @param heading - The text of the heading, without its `#` marks.
 */
export function documentedModule(
  page: string,
  heading: string,
): BackendFeature {
  const { outputText } = ts.transpileModule(exampleOf(page, heading), {
    compilerOptions: COMPILER_OPTIONS,
  });
  const exported: { default?: BackendFeature } = {};
  // This gives the example the test's own globals, and the same copy of each package that the test backend has.
  // eslint-disable-next-line no-new-func
  new Function('exports', 'require', outputText)(exported, require);
  if (!exported.default) {
    throw new Error(`The example "${heading}" has no default export.`);
  }
  return exported.default;
}

/** What a strict `tsc` says of the examples under these headings. One call takes a few seconds, so pass them together. */
export function documentedTypeErrors(
  page: string,
  headings: string[],
): string[] {
  const examples = new Map(
    headings.map(heading => [
      repoPath(`${page}.${heading.replace(/\W+/g, '-')}.ts`),
      exampleOf(page, heading),
    ]),
  );
  const host = ts.createCompilerHost(COMPILER_OPTIONS);
  const { readFile } = host;
  host.readFile = path => examples.get(path) ?? readFile(path);
  const program = ts.createProgram(
    [...examples.keys()],
    COMPILER_OPTIONS,
    host,
  );
  return [...examples.keys()]
    .map(path => program.getSourceFile(path))
    .flatMap(file => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ])
    .map(diagnostic => ts.formatDiagnostic(diagnostic, host));
}

function exampleOf(page: string, heading: string): string {
  // Blocks are matched whole, so that a comment in a YAML block is not taken for a heading.
  const parts = readFileSync(repoPath(page), 'utf8').matchAll(
    /^#+ (?<title>[^\n]+)$|^```(?<language>\w*)[^\n]*\n(?<code>.*?)^```$/gms,
  );
  let current: string | undefined;
  for (const { groups = {} } of parts) {
    current = groups.title ?? current;
    if (current === heading && groups.language === 'ts') {
      return groups.code;
    }
  }
  throw new Error(`${page} has no ts block under the heading "${heading}".`);
}
