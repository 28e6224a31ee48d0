const SECRET_WORD =
  /password|passwd|passphrase|credential|tokens?$|keys?$|^(pass|pwd|pw|creds?)$/;

/** With these, "secret" is about which Secret to use, and not about what it holds. */
const POINTS_AT_SECRET =
  /existing|pull|secrets? ?(names?|refs?|namespace|store|provider)\b/;

/** Whether a key names a password, a token, a key, a credential or a secret. `apiKey` does; `keycloak` does not. */
export function namesSecret(key: string): boolean {
  const words = key
    .slice(-200)
    .replace(/([a-z])([A-Z])|([A-Z])([A-Z][a-z]{2})/g, '$1$3 $2$4')
    .toLowerCase()
    .split(/[^a-z]+/);
  return (
    words.some(word => SECRET_WORD.test(word)) ||
    (words.some(word => /secrets?$/.test(word)) &&
      !POINTS_AT_SECRET.test(words.join(' ')))
  );
}
