import { resolvePlain, Scalar } from './scalars';

const TYPE_BY_TAG = new Map([
  ['!!null', 'object'],
  ['!!bool', 'boolean'],
  ['!!int', 'bigint'],
  ['!!float', 'number'],
]);

interface Tagged {
  value: Scalar;
  errorMessage?: string;
  warning?: string;
}

/** What a scalar with an explicit tag means to kubectl. */
export function applyTag(written: string, text: string): Tagged {
  const tag = written.replace(/^!<tag:yaml\.org,2002:(.*)>$/, '!!$1');
  if (tag === '!!binary') {
    return decodeBinary(text);
  }
  const type = TYPE_BY_TAG.get(tag);
  if (!type) {
    return ['!', '!!str', '!!timestamp', '!!merge'].includes(tag)
      ? { value: text }
      : {
          value: text,
          warning:
            'the word that begins with ! is a tag, and is dropped. If it is part of the value, add quotes.',
        };
  }
  const value = resolvePlain(text);
  if (type === 'number' && typeof value === 'bigint' && value < 2n ** 63n) {
    return { value: Number(value) };
  }
  return typeof value === type
    ? { value }
    : { value, errorMessage: `this value does not fit its tag, ${tag}.` };
}

function decodeBinary(base64: string): Tagged {
  try {
    const bytes = Uint8Array.from(atob(base64), char => char.charCodeAt(0));
    const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
    return { value: utf8.decode(bytes) };
  } catch {
    const errorMessage =
      '!!binary must be base64 of UTF-8 text. For other bytes, drop the tag and use binaryData or a Secret.';
    return { value: null, errorMessage };
  }
}
