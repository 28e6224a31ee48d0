import { once } from 'node:events';
import { IncomingMessage, request } from 'node:http';
import { isIPv4, isIPv6, Socket } from 'node:net';
import { HandshakeError } from './ProxyError';

export interface Destination {
  /** A name, or an IP address without brackets. The proxy resolves it. */
  host: string;
  port: number;
}

export interface Login {
  user: Buffer;
  password: Buffer;
}

/** Asks an HTTP proxy to join the socket to the destination. */
export async function httpHandshake(
  socket: Socket,
  { host, port }: Destination,
  login: Login | undefined,
): Promise<void> {
  const authority = `${isIPv6(host) ? `[${host}]` : host}:${port}`;
  const basic =
    login && Buffer.concat([login.user, Buffer.from(':'), login.password]);
  const outgoing = request({
    method: 'CONNECT',
    path: authority,
    createConnection: () => socket,
    headers: {
      host: authority,
      // Node would say "close", on which some proxies end the tunnel.
      connection: 'keep-alive',
      ...(basic && {
        'proxy-authorization': `Basic ${basic.toString('base64')}`,
      }),
    },
  });
  outgoing.on('error', () => {}).end();
  const [{ statusCode = 0 }] = (await once(outgoing, 'connect')) as [
    IncomingMessage,
  ];
  if (statusCode === 407) {
    throw new HandshakeError(`${wantsLogin(login)} (407)`, 'credentials');
  }
  if (statusCode < 200 || statusCode >= 300) {
    throw new HandshakeError(
      `did not connect to it, and answered ${statusCode}`,
      'destination',
    );
  }
}

const SOCKS = { version: 5, connect: 1, loginVersion: 1 };
const METHOD = { none: 0, login: 2 };
const ADDRESS = { ipv4: 1, name: 3, ipv6: 4 };

/** The same for a SOCKS5 proxy (RFC 1928 and RFC 1929), such as that of `ssh -D`. */
export async function socksHandshake(
  socket: Socket,
  { host, port }: Destination,
  login: Login | undefined,
): Promise<void> {
  const send = (...parts: Array<number[] | Buffer>): void =>
    void socket.write(Buffer.concat(parts.map(part => Buffer.from(part))));
  const methods = login ? [METHOD.none, METHOD.login] : [METHOD.none];
  send([SOCKS.version, methods.length], methods);
  const [version, method] = await read(socket, 2);
  if (version !== SOCKS.version) {
    throw new HandshakeError('does not speak SOCKS5', 'protocol');
  }
  if (method === METHOD.login && login) {
    send([SOCKS.loginVersion], counted(login.user), counted(login.password));
    if ((await read(socket, 2))[1] !== 0) {
      throw new HandshakeError(wantsLogin(login), 'credentials');
    }
  } else if (method !== METHOD.none) {
    throw new HandshakeError(wantsLogin(login), 'credentials');
  }

  // An IPv6 address goes as text, which a proxy resolves like a name.
  const address = isIPv4(host)
    ? [ADDRESS.ipv4, ...host.split('.').map(Number)]
    : [ADDRESS.name, ...counted(Buffer.from(host))];
  send([SOCKS.version, SOCKS.connect, 0], address, [port >> 8, port & 0xff]);
  const [, reply, , type, firstByte] = await read(socket, 5);
  if (reply !== 0) {
    throw new HandshakeError(
      `did not connect to it, and answered with the SOCKS code ${reply}`,
      'destination',
    );
  }
  // What is left is the rest of the proxy's own address, and its port.
  const rest = { [ADDRESS.ipv4]: 3, [ADDRESS.ipv6]: 15 }[type] ?? firstByte;
  await read(socket, rest + 2);
}

function wantsLogin(login: Login | undefined): string {
  return login
    ? 'rejected the user name or password'
    : 'requires a user name and password';
}

function counted(bytes: Buffer): Buffer {
  if (bytes.length > 255) {
    throw new HandshakeError(
      'takes no name or password over 255 bytes',
      'credentials',
    );
  }
  return Buffer.concat([Buffer.of(bytes.length), bytes]);
}

async function read(socket: Socket, length: number): Promise<Buffer> {
  for (;;) {
    const bytes: Buffer | null = socket.read(length);
    if (bytes?.length === length) {
      return bytes;
    }
    if (bytes || socket.destroyed) {
      throw new HandshakeError('closed the connection', 'protocol');
    }
    await new Promise<void>(resolve => {
      const wake = (): void => {
        socket.off('readable', wake).off('close', wake);
        // A part of the bytes stays readable, so without this the loop would never yield.
        setTimeout(resolve, 1);
      };
      socket.on('readable', wake).on('close', wake);
    });
  }
}
