import { X509Certificate } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';

const MAX_FILE_BYTES = 10 * 1024 * 1024;

/** A file's bytes. It is small and local, and read at most every few seconds. */
export function readCredentialFile(path: string): Buffer {
  const stats = statSync(path);
  if (!stats.isFile() || stats.size > MAX_FILE_BYTES) {
    throw new Error(`${path} is not a file of up to 10 MiB`);
  }
  return readFileSync(path);
}

export function readCredentialText(path: string): string {
  const bytes = readCredentialFile(path);
  // The decoder drops a UTF-8 byte-order mark. PowerShell's ">" writes UTF-16.
  return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(
    bytes,
  );
}

/** An error never quotes the token. */
export function parseToken(text: string): string {
  const token = text.trim();
  if (!/^[!-~]{1,65536}$/.test(token)) {
    throw new Error('it must hold one token, in ASCII, and nothing else');
  }
  return token;
}

/** PEM, from PEM or from base64 of it. */
export function parsePem(data: string): string {
  return data.includes('-----BEGIN')
    ? data
    : Buffer.from(data, 'base64').toString();
}

/** Throws for a malformed certificate. TLS would skip it silently, and fail later with a misleading error. */
export function certificatesIn(pem: string): X509Certificate[] {
  return pem
    .split(/(?=-----BEGIN )/)
    .filter(block => block.startsWith('-----BEGIN CERTIFICATE'))
    .map(block => new X509Certificate(block));
}

/** Re-encodes the certificates, so that TLS trusts exactly those that Periscope has parsed. */
export function parseCaCertificate(data: string): string {
  try {
    const [first, ...more] = certificatesIn(parsePem(data));
    return first.toString() + more.join('');
  } catch {
    throw new Error('expected a PEM certificate, as it is or in base64');
  }
}
