import { readFileSync } from 'node:fs';

const LIFE_MS = 5000;

/** A projected token, which the kubelet replaces while the program runs. */
export class TokenFile {
  #token = '';
  #expiresAt = 0;

  constructor(private readonly path: string) {}

  header(): string {
    if (Date.now() >= this.#expiresAt) {
      this.#token = readFileSync(this.path, 'utf8').trim();
      this.#expiresAt = Date.now() + LIFE_MS;
    }
    return `Bearer ${this.#token}`;
  }
}
