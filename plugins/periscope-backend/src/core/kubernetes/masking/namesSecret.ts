/** Quick to test, and most keys fail it. */
const MAY_NAME_SECRET = /pass|pw|cred|token|key|secret/i;

const SECRET_WORD =
  /password|passwd|passphrase|credential|tokens?$|keys?$|(?<!by|com)pass$|^(pwd|pw|creds?)$/;

/** With these, "secret" is about which Secret to use, or names a tool, and is not about what a Secret holds. */
const POINTS_AT_SECRET =
  /existing|pull|(external|sealed) ?secret|secrets? ?(names?|refs?|namespace|store|provider)\b/;

/** Whether a key names a password, a token, a key, a credential or a secret. `apiKey` does; `keycloak` does not. */
export function namesSecret(key: string): boolean {
  if (!MAY_NAME_SECRET.test(key)) {
    return false;
  }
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

/** Whether a key, as in `adminPasswordKey: admin-password`, says under which key of a Secret a password is. */
export function namesKeyOfSecret(key: string, value: string): boolean {
  return (
    /(password|user(name)?|^existing\w+)key$/i.test(key) &&
    /^[a-z][a-z._-]*$|^[A-Z_]+$/.test(value)
  );
}
