import {
  CHANGED_SECRET_MASK,
  JsonMap,
  LAST_APPLIED,
  mapAt,
  SECRET_MASK,
} from '@periscope/plugin-periscope-common';

/** Anything shorter occurs in ordinary text by chance. */
const MIN_SEARCHED_LENGTH = 4;
/** With more, searching each annotation and message would take too long, and they are hidden whole. */
const MAX_SEARCHED_VALUES = 600;

/** The values that these Secrets hold, in plain text and in base64, longest first. */
export function secretValues(...secrets: Array<JsonMap | undefined>): string[] {
  const texts = (secret: JsonMap | undefined, field: string): string[] =>
    Object.values(mapAt(secret, field)).filter(v => typeof v === 'string');
  const bytes = secrets.flatMap(secret => [
    ...texts(secret, 'data').map(value => Buffer.from(value, 'base64')),
    ...texts(secret, 'stringData').map(value => Buffer.from(value)),
  ]);
  const forms = bytes.flatMap(value => {
    const plain = value.toString().trim();
    return [
      plain,
      JSON.stringify(plain).slice(1, -1),
      value.toString('base64'),
    ];
  });
  return [...new Set(forms)]
    .filter(form => form.length >= MIN_SEARCHED_LENGTH)
    .sort((a, b) => b.length - a.length);
}

/** For a server's message, or a webhook's, which may quote what it was sent. */
export function maskText(text: string, values: string[]): string {
  if (values.length > MAX_SEARCHED_VALUES) {
    return SECRET_MASK;
  }
  return values.reduce(
    (masked, value) => masked.replaceAll(value, SECRET_MASK),
    text,
  );
}

/** A Secret without its values, nor the annotations that repeat one. Those that differ from `before` are marked. */
export function maskSecret(
  secret: JsonMap,
  values: string[],
  before?: JsonMap,
): JsonMap {
  const mask = (
    path: string[],
    hides: (key: string, value: string) => boolean,
  ): JsonMap | undefined => {
    const entries = Object.entries(mapAt(secret, ...path)).map(
      ([key, value]) => {
        const old = mapAt(before, ...path)[key];
        const shown =
          old === undefined || old === value
            ? SECRET_MASK
            : CHANGED_SECRET_MASK;
        return [key, hides(key, String(value)) ? shown : value];
      },
    );
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  };
  const annotations = mask(
    ['metadata', 'annotations'],
    (key, text) =>
      key === LAST_APPLIED ||
      /"(data|stringData)":/.test(text) ||
      values.length > MAX_SEARCHED_VALUES ||
      values.some(value => text.includes(value)),
  );
  const data = mask(['data'], () => true);
  const stringData = mask(['stringData'], () => true);
  const metadata = { ...mapAt(secret, 'metadata'), annotations };
  // Known fields only: a document that the server has not checked yet may have its values under a misspelt key.
  const { apiVersion, kind, type, immutable } = secret;
  return { apiVersion, kind, metadata, type, immutable, data, stringData };
}
