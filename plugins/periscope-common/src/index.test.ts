import { join } from 'node:path';
import ts from 'typescript';

/** The summary of each export's TSDoc comment, by the export's name. Tags such as `@deprecated` are not part of it. */
function readSummaries(): Map<string, string> {
  const entryPoint = join(__dirname, 'index.ts');
  // Comments need no types, so skip the slow part: loading the standard library and other packages.
  const options = {
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    module: ts.ModuleKind.ESNext,
    noLib: true,
    types: [],
  };
  const host = ts.createCompilerHost(options);
  const program = ts.createProgram([entryPoint], options, {
    ...host,
    fileExists: file => file.startsWith(__dirname) && host.fileExists(file),
  });
  const checker = program.getTypeChecker();
  const entryModule = checker.getSymbolAtLocation(
    program.getSourceFile(entryPoint)!,
  )!;

  return new Map(
    checker.getExportsOfModule(entryModule).map(symbol => {
      const declared =
        symbol.flags & ts.SymbolFlags.Alias
          ? checker.getAliasedSymbol(symbol)
          : symbol;
      return [
        symbol.name,
        ts.displayPartsToString(declared.getDocumentationComment(undefined)),
      ];
    }),
  );
}

describe('the entry point', () => {
  it('documents every export', () => {
    const summaries = readSummaries();

    expect([...summaries.keys()]).toEqual(
      expect.arrayContaining(['WhoAmI', 'readManifest', 'lintRbac']),
    );
    expect(
      [...summaries].filter(([, summary]) => !summary).map(([name]) => name),
    ).toEqual([]);
  });
});
