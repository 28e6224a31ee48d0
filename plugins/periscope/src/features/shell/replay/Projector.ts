import type { Terminal } from '@xterm/xterm';
import { CastEvent } from './readCast';

const FULL_RESET = '\x1bc';

/** Makes a terminal show a recording as it was at any moment. */
export class Projector {
  #shown = 0;
  #wantedAt = 0;
  #isDrawing = false;

  constructor(
    private readonly terminal: Terminal,
    private readonly events: CastEvent[],
  ) {}

  /** Moments that are asked for while it draws are skipped, but for the last. */
  async show(seconds: number): Promise<void> {
    this.#wantedAt = seconds;
    if (this.#isDrawing) {
      return;
    }
    this.#isDrawing = true;
    let drawnAt: number;
    do {
      drawnAt = this.#wantedAt;
      await this.#draw(drawnAt);
    } while (drawnAt !== this.#wantedAt);
    this.#isDrawing = false;
  }

  async #draw(seconds: number): Promise<void> {
    const { events, terminal } = this;
    const write = (text: string): Promise<void> =>
      new Promise(resolve =>
        text ? terminal.write(text, resolve) : resolve(),
      );
    if (this.#shown > 0 && events[this.#shown - 1].at > seconds) {
      await write(FULL_RESET);
      terminal.resize(80, 24);
      this.#shown = 0;
    }
    let output = '';
    while (this.#shown < events.length && events[this.#shown].at <= seconds) {
      const event = events[this.#shown++];
      if ('output' in event) {
        output += event.output;
      } else {
        await write(output);
        output = '';
        terminal.resize(event.columns, event.rows);
      }
    }
    await write(output);
  }
}
