import { JsonMap, printYaml } from '@periscope/plugin-periscope-common';

/** A file of new objects: ConfigMaps, Secrets, Services and Deployments in turn. */
export function sampleFile(count: number): string {
  const kinds = [configMap, secret, service, deployment];
  return Array.from({ length: count }, (_, i) => {
    const name = `app-${i}`;
    const { apiVersion, kind, ...rest } = kinds[i % kinds.length](name);
    return printYaml({
      apiVersion,
      kind,
      metadata: { name, labels: { app: name } },
      ...rest,
    });
  }).join('---\n');
}

function configMap(name: string): JsonMap {
  const data = Object.fromEntries(
    Array.from({ length: 10 }, (_, i) => [
      `SETTING_${i}`,
      `${name} value ${i}`,
    ]),
  );
  return { apiVersion: 'v1', kind: 'ConfigMap', data };
}

function secret(name: string): JsonMap {
  return {
    apiVersion: 'v1',
    kind: 'Secret',
    stringData: { password: `password of ${name}` },
  };
}

function service(name: string): JsonMap {
  return {
    apiVersion: 'v1',
    kind: 'Service',
    spec: { selector: { app: name }, ports: [{ port: 80 }] },
  };
}

function deployment(name: string): JsonMap {
  const labels = { app: name };
  const container = {
    name: 'web',
    image: 'idle:1',
    ports: [{ containerPort: 80 }],
    env: [{ name: 'NAME', value: name }],
  };
  const template = { metadata: { labels }, spec: { containers: [container] } };
  // No pods: starting them would take the two cores from both contestants.
  return {
    apiVersion: 'apps/v1',
    kind: 'Deployment',
    spec: { replicas: 0, selector: { matchLabels: labels }, template },
  };
}
