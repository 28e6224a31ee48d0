/** The whole lines of a streamed answer, as they arrive. */
export async function* readLines(response: Response): AsyncGenerator<string> {
  const reader = response.body
    ?.pipeThrough(new TextDecoderStream())
    .getReader();
  let partial = '';
  for (
    let chunk = await reader?.read();
    chunk && !chunk.done;
    chunk = await reader?.read()
  ) {
    const lines = chunk.value.split('\n');
    lines[0] = partial + lines[0];
    partial = lines.pop() ?? '';
    yield* lines;
  }
}
