const RANGE = /^([\d.]+|[\da-f:]+)\/(\d{1,3})(?::(\d{1,5}))?$/i;

/** A shorter prefix would send the credential to much of the internet. */
const MIN_PREFIX = { 32: 8, 128: 16 };

interface Address {
  bits: 32 | 128;
  value: bigint;
}

/** Whether an item of `servers` is meant as a range of addresses, and not as a URL. */
export function isAddressRange(listed: string): boolean {
  return /^[\da-f.:[\]]+\/\d/i.test(listed);
}

/** Matches a server whose host is an IP address in a CIDR range, on port 443 or the listed one, with no path. */
export function addressRangeMatcher(listed: string): (server: URL) => boolean {
  const [, first = '', length, port = '443'] = listed.match(RANGE) ?? [];
  const isIpv6 = first.includes(':');
  const text = `https://${isIpv6 ? `[${first}]` : first}:${port}`;
  const base = URL.canParse(text) ? new URL(text) : undefined;
  const start = base && addressOf(base);
  // URLs also accept 10.1 and the octal 010.0.0.0, which would be other addresses than they appear to be.
  if (!start || (!isIpv6 && base.hostname !== first)) {
    throw new Error(
      'expected an address range such as 10.8.0.0/16 or fd20:1::/48, followed by a port such as :6443 unless that is 443',
    );
  }
  const { bits, value } = start;
  if (Number(length) < MIN_PREFIX[bits] || Number(length) > bits) {
    throw new Error(
      `expected a prefix length from ${MIN_PREFIX[bits]} to ${bits}`,
    );
  }
  const hostBits = BigInt(bits - Number(length));
  if ((value >> hostBits) << hostBits !== value) {
    throw new Error(
      `${first} is not the first address of a /${length} range. For this address alone, use /${bits}`,
    );
  }
  return server => {
    const address = addressOf(server);
    return (
      address?.bits === bits &&
      address.value >> hostBits === value >> hostBits &&
      server.port === base.port &&
      server.pathname === '/'
    );
  };
}

/** A URL has already written its address in the canonical form. A host name has none, and is never resolved here. */
function addressOf({ hostname }: URL): Address | undefined {
  if (/^\d+(\.\d+){3}$/.test(hostname)) {
    const bytes = Buffer.from(hostname.split('.').map(Number));
    return { bits: 32, value: BigInt(bytes.readUInt32BE()) };
  }
  if (!hostname.startsWith('[')) {
    return undefined;
  }
  const [head, tail = ''] = hostname
    .slice(1, -1)
    .split('::')
    .map(half =>
      half
        .split(':')
        .map(group => group.padStart(4, '0'))
        .join(''),
    );
  const hex = head.padEnd(32 - tail.length, '0') + tail;
  return { bits: 128, value: BigInt(`0x${hex}`) };
}
