/** Parses an API server's URL. Rejects anything that could make the real destination differ from the apparent one. */
export function parseServerUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== 'https:') {
    throw new Error('expected an https:// URL');
  }
  if (url.username || url.password || url.search || url.hash) {
    throw new Error('a server URL may not have a user, a query or a fragment');
  }
  return url;
}

/** The path that a server is reached under, without a final slash. */
export function pathPrefix(server: URL): string {
  return server.pathname.replace(/\/$/, '');
}

/** A server's URL in the one form in which it is kept and compared. */
export function serverAddress(server: URL): string {
  return server.origin + pathPrefix(server);
}

/** A final dot in the host name does not make it a different server. */
export function comparableServer(address: string): string {
  return address.replace(/^(https:\/\/[^/]*)\.(?=(:\d+)?(\/|$))/, '$1');
}

/** Matches a server by host, port and whole path. A `*` stands for exactly one part of a host name. */
export function serverMatcher(listed: string): (server: URL) => boolean {
  const pattern = parseServerUrl(listed);
  const labels = pattern.hostname.split('.');
  const misplaced = labels.some(
    (label, index) =>
      label.includes('*') && (label !== '*' || index >= labels.length - 2),
  );
  if (misplaced || pattern.pathname.includes('*')) {
    throw new Error(
      'a * may only stand for a whole part of the host name, above its domain: https://*.k8s.example.com:6443',
    );
  }
  return server => {
    const actual = server.hostname.split('.');
    return (
      server.port === pattern.port &&
      pathPrefix(server) === pathPrefix(pattern) &&
      actual.length === labels.length &&
      labels.every((label, index) =>
        label === '*'
          ? /^[a-z0-9-]+$/.test(actual[index])
          : label === actual[index],
      )
    );
  };
}
