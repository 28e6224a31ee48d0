import { environmentProxy, unusedProxyAdvice } from './environmentProxy';

const ON = { NODE_USE_ENV_PROXY: '1', HTTPS_PROXY: 'proxy.example.com:3128' };
const isProxied = (host: string, env: NodeJS.ProcessEnv) =>
  Boolean(environmentProxy(new URL(`https://${host}`), env));

describe("the environment's proxy", () => {
  it.each([
    [ON, true],
    [{ NODE_USE_ENV_PROXY: '1', https_proxy: 'http://proxy' }, true],
    [{ NODE_OPTIONS: '--no-warnings --use-env-proxy', HTTPS_PROXY: 'a' }, true],
    [{ ...ON, NODE_OPTIONS: '--no-use-env-proxy' }, false],
    [{ ...ON, NODE_USE_ENV_PROXY: '0' }, false],
    [{ HTTPS_PROXY: 'http://proxy' }, false],
    [{ NODE_USE_ENV_PROXY: '1', HTTP_PROXY: 'http://proxy' }, false],
    [{ ...ON, no_proxy: 'example.com', NO_PROXY: 'other' }, false],
  ])('with %j is used: %s', (env, expected) =>
    expect(isProxied('k8s.example.com', env)).toBe(expected),
  );

  it.each([
    ['*', 'k8s.example.com', false],
    ['a, * ', '10.1.2.3', false],
    ['example.com', 'example.com', false],
    [' other , EXAMPLE.com', 'k8s.example.com:6443', false],
    ['example.com', 'badexample.com', true],
    ['.example.com', 'k8s.example.com', false],
    ['.example.com', 'example.com', true],
    ['*.example.com', 'a.k8s.example.com', false],
    ['example.com:443', 'k8s.example.com', false],
    ['example.com:443', 'k8s.example.com:6443', true],
    ['bücher.example', 'k8s.bücher.example', false],
    ['10.0.0.0/8', '10.1.2.3:6443', false],
    ['10.9.9.9/8', '10.1.2.3', false],
    ['10.0.0.0/16', '10.1.2.3', true],
    ['10.0.0.0/8', '10.example.com', true],
    ['10.1.2.3', '10.1.2.3:6443', false],
    ['10.1.2.3:443', '10.1.2.3:6443', true],
    ['2.3', '10.1.2.3', true],
    ['10.1.2.1-10.1.2.9', '10.1.2.3', false],
    ['fd00::/8', '[fd20:1::1]:6443', false],
    ['fd20:1:0::1', '[fd20:1::1]', false],
    ['[fd20:1::1]:6443', '[fd20:1::1]:6443', false],
    ['::/0', '10.1.2.3', true],
    ['10.0.0.0/99,:443,,.', '10.1.2.3', true],
    [':443,,.', 'k8s.example.com', true],
    ['', 'localhost:6443', false],
    ['', '127.0.0.2', false],
    ['', '[::1]', false],
  ])('with NO_PROXY=%j is used for %s: %s', (NO_PROXY, host, expected) =>
    expect(isProxied(host, { ...ON, NO_PROXY })).toBe(expected),
  );

  it("is never used for a pod's own API server", () => {
    const env = { ...ON, KUBERNETES_SERVICE_HOST: '10.96.0.1' };
    expect(
      ['10.96.0.1', 'kubernetes.default.svc', '10.96.0.2'].map(host =>
        isProxied(host, env),
      ),
    ).toEqual([false, false, true]);
  });

  it.each(['ftp://me:hunter2@proxy', 'http://me:12/hunter2@proxy'])(
    'is rejected as %s, without its password',
    HTTPS_PROXY => {
      const attempt = () => isProxied('example.com', { ...ON, HTTPS_PROXY });
      expect(attempt).toThrow('the proxy in HTTPS_PROXY is malformed');
      expect(attempt).not.toThrow('hunter2');
    },
  );

  it('is mentioned only where it would be used, had Node been told to', () => {
    const server = new URL('https://k8s.example.com');
    const off = { HTTPS_PROXY: 'proxy' };
    expect(
      [off, { ...off, NO_PROXY: '*' }, ON, {}].map(env =>
        Boolean(unusedProxyAdvice(server, env)),
      ),
    ).toEqual([true, false, false, false]);
  });
});
