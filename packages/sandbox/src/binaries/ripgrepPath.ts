/** For a node log reader that runs outside its image. */
export async function ripgrepPath(): Promise<string> {
  return (await import('@vscode/ripgrep')).rgPath;
}
