import { freePort } from '@periscope/sandbox';
import { createHash, createHmac, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, IncomingMessage, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';

export const ACCOUNT = '111122223333';
export const REGION = 'eu-west-1';
const USUAL_PLACE = {
  partition: 'aws',
  region: REGION,
  stsHost: `sts.${REGION}.amazonaws.com`,
};
type Place = typeof USUAL_PLACE;

export const roleArn = (name: string, place: Place = USUAL_PLACE): string =>
  `arn:${place.partition}:iam::${ACCOUNT}:role/${name}`;
export const clusterArn = (name: string, place: Place = USUAL_PLACE): string =>
  `arn:${place.partition}:eks:${place.region}:${ACCOUNT}:cluster/${name}`;

interface Keys {
  AccessKeyId: string;
  SecretAccessKey: string;
  SessionToken?: string;
}

interface Signed {
  method: string;
  url: URL;
  headers: Record<string, unknown>;
  body: string;
}

const sha256 = (data: string): string =>
  createHash('sha256').update(data).digest('hex');
const escaped = (data: string): string =>
  encodeURIComponent(data).replace(
    /[!'()*]/g,
    c => `%${c.charCodeAt(0).toString(16).toUpperCase()}`,
  );

/** STS, the EKS API and the Pod Identity agent on loopback. It checks signatures with its own code, not the SDK's. */
export class MockAws {
  /** Each as `<action> as <principal>`. */
  readonly calls: string[] = [];
  readonly clusters = new Map<string, { endpoint: string; ca: string }>();
  sessionMs = 3_600_000;
  url = '';
  readonly #principals = new Map<
    string,
    Keys & { name: string; expires: number }
  >();
  readonly #http = createServer(
    (request, response) => void this.#answer(request, response),
  );

  constructor(public place: Place = USUAL_PLACE) {}

  async start(): Promise<void> {
    const port = await freePort();
    await once(this.#http.listen(port, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${port}`;
  }

  stop(): void {
    this.#http.close().closeAllConnections();
  }

  /** Made-up keys for a principal. */
  keysOf(
    name: string,
    isSession: boolean = false,
  ): Keys & { Expiration: string } {
    const keys = {
      AccessKeyId: `MADEUP${this.#principals.size}`,
      SecretAccessKey: randomUUID(),
      SessionToken: isSession ? `a+b/${randomUUID()}=` : undefined,
    };
    const expires = Date.now() + (isSession ? this.sessionMs : 86_400_000);
    this.#principals.set(keys.AccessKeyId, { ...keys, name, expires });
    return { ...keys, Expiration: new Date(expires).toISOString() };
  }

  /** Who signed a cluster's bearer token, as EKS would learn from STS. Undefined if it is not valid for that cluster. */
  signerOfToken(token: string, cluster: string): string | undefined {
    const [, encoded] = token.match(/^k8s-aws-v1\.([\w-]+)$/) ?? [];
    const url = new URL(Buffer.from(encoded, 'base64url').toString());
    const get = (name: string): string => url.searchParams.get(name) ?? '';
    const isWellFormed =
      url.origin === `https://${this.place.stsHost}` &&
      get('Action') === 'GetCallerIdentity' &&
      get('X-Amz-SignedHeaders') === 'host;x-k8s-aws-id' &&
      Number(get('X-Amz-Expires')) <= 900;
    const signed = {
      method: 'GET',
      url,
      headers: { host: url.host, 'x-k8s-aws-id': cluster },
      body: '',
    };
    const claim = [
      'Credential',
      'SignedHeaders',
      'Signature',
      'Date',
      'Security-Token',
    ].map(name => get(`X-Amz-${name}`));
    return isWellFormed ? this.#signerOf(signed, 'sts', claim) : undefined;
  }

  #signerOf(
    { method, url, headers, body }: Signed,
    service: string,
    [credential, names, signature, date, session]: string[],
  ): string | undefined {
    const [id, ...scope] = credential.split('/');
    const principal = this.#principals.get(id);
    const query = [...url.searchParams]
      .filter(([key]) => key !== 'X-Amz-Signature')
      .map(pair => pair.map(escaped).join('='));
    const lines = names.split(';').map(name => `${name}:${headers[name]}\n`);
    const canonical = [
      method,
      url.pathname,
      query.sort().join('&'),
      lines.join(''),
      names,
      sha256(body),
    ].join('\n');
    const toSign = [
      'AWS4-HMAC-SHA256',
      date,
      scope.join('/'),
      sha256(canonical),
    ].join('\n');
    const expected = [
      date.slice(0, 8),
      this.place.region,
      service,
      'aws4_request',
      toSign,
    ].reduce(
      (key, part) => createHmac('sha256', key).update(part).digest(),
      Buffer.from(`AWS4${principal?.SecretAccessKey}`),
    );
    const isValid =
      principal &&
      expected.toString('hex') === signature &&
      session === (principal.SessionToken ?? '') &&
      principal.expires > Date.now();
    return isValid ? principal.name : undefined;
  }

  async #answer(
    request: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    const { method = '', headers } = request;
    const [url, body] = [
      new URL(request.url ?? '', this.url),
      await text(request),
    ];
    const form = new URLSearchParams(body);
    const [, ...claim] = headers.authorization?.match(
      /Credential=(\S+), SignedHeaders=(\S+), Signature=(\w+)/,
    ) ?? ['', '', '', ''];
    const signer = (service: string): string | undefined =>
      this.#signerOf({ method, url, headers, body }, service, [
        ...claim,
        String(headers['x-amz-date']),
        String(headers['x-amz-security-token'] ?? ''),
      ]);
    const action = form.get('Action');
    const [, clusterName] = url.pathname.match(/^\/clusters\/(.+)/) ?? [];
    const cluster = this.clusters.get(clusterName);

    if (
      url.pathname === '/pod-identity' &&
      headers.authorization === 'pod-token'
    ) {
      const { SessionToken: Token, ...keys } = this.keysOf(
        'pod-identity',
        true,
      );
      response.end(JSON.stringify({ ...keys, Token }));
    } else if (
      (action === 'AssumeRole' && signer('sts')) ||
      form.get('WebIdentityToken') === 'pod-token'
    ) {
      const role = form.get('RoleArn')?.replace(/.*\//, '') ?? '';
      this.calls.push(
        `${action} ${[role, form.get('ExternalId')].filter(Boolean).join(' with ')} as ${signer('sts') ?? 'the pod'}`,
      );
      const keys = Object.entries(this.keysOf(role, true)).map(
        ([key, value]) => `<${key}>${value}</${key}>`,
      );
      response.end(
        `<${action}Response><${action}Result><Credentials>${keys.join('')}</Credentials></${action}Result></${action}Response>`,
      );
    } else if (cluster && signer('eks')) {
      this.calls.push(`DescribeCluster ${clusterName} as ${signer('eks')}`);
      const described = {
        arn: clusterArn(clusterName, this.place),
        endpoint: cluster.endpoint,
        certificateAuthority: { data: btoa(cluster.ca) },
      };
      response.end(JSON.stringify({ cluster: described }));
    } else {
      response
        .writeHead(403, { 'x-amzn-errortype': 'AccessDeniedException' })
        .end('{"message":"Not signed by anybody known"}');
    }
  }
}
