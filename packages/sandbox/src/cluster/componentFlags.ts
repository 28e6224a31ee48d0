import { join } from 'node:path';
import { KUBERNETES_VERSION } from '../binaries/binaryCache';
import { LOOPBACK } from '../process/freePort';
import { AGGREGATOR_CLIENT, API_SERVER_CLIENT } from './writeClusterFiles';

export type Component =
  | 'etcd'
  | 'apiServer'
  | 'controllerManager'
  | 'scheduler'
  | 'node'
  | 'metricsServer';

export interface ClusterPorts {
  etcd: number;
  etcdPeer: number;
  apiServer: number;
  node: number;
  deadEnd: number;
  metricsServer: number;
}

export type Flags = Record<string, string | number | boolean>;

/** The command line of each program of a cluster. */
export function componentFlags(
  name: string,
  dir: string,
  ports: ClusterPorts,
): Record<Component, Flags> {
  const pki = (file: string): string => join(dir, 'pki', file);
  const url = (port: number): string => `https://${LOOPBACK}:${port}`;
  const kubeconfig = pki('components.kubeconfig');
  const controller: Flags = {
    kubeconfig,
    'secure-port': 0,
    'leader-elect': false,
    'kube-api-qps': 500,
    'kube-api-burst': 1000,
  };

  return {
    etcd: {
      'data-dir': join(dir, 'etcd'),
      'listen-client-urls': url(ports.etcd),
      'advertise-client-urls': url(ports.etcd),
      'listen-peer-urls': url(ports.etcdPeer),
      'initial-advertise-peer-urls': url(ports.etcdPeer),
      'initial-cluster': `default=${url(ports.etcdPeer)}`,
      'cert-file': pki('etcd.crt'),
      'key-file': pki('etcd.key'),
      'trusted-ca-file': pki('internal-ca.crt'),
      'client-cert-auth': true,
      'peer-cert-file': pki('etcd.crt'),
      'peer-key-file': pki('etcd.key'),
      'peer-trusted-ca-file': pki('internal-ca.crt'),
      'peer-client-cert-auth': true,
      'log-level': 'warn',
    },
    apiServer: {
      'bind-address': LOOPBACK,
      'advertise-address': LOOPBACK,
      'secure-port': ports.apiServer,
      // The default reconciler would publish the address above, and Endpoints reject loopback addresses.
      'endpoint-reconciler-type': 'none',
      'service-cluster-ip-range': '198.19.0.0/16',
      'tls-cert-file': pki('apiserver.crt'),
      'tls-private-key-file': pki('apiserver.key'),
      'client-ca-file': pki('ca.crt'),
      'authorization-mode': 'RBAC',
      // As on nearly every real cluster. Many public charts have a privileged container.
      'allow-privileged': true,
      'etcd-servers': url(ports.etcd),
      'etcd-cafile': pki('internal-ca.crt'),
      'etcd-certfile': pki('apiserver-client.crt'),
      'etcd-keyfile': pki('apiserver-client.key'),
      'kubelet-preferred-address-types': 'InternalIP',
      'kubelet-certificate-authority': pki('internal-ca.crt'),
      'kubelet-client-certificate': pki('apiserver-client.crt'),
      'kubelet-client-key': pki('apiserver-client.key'),
      'proxy-client-cert-file': pki('aggregator.crt'),
      'proxy-client-key-file': pki('aggregator.key'),
      'requestheader-client-ca-file': pki('aggregator-ca.crt'),
      'requestheader-allowed-names': AGGREGATOR_CLIENT,
      'requestheader-username-headers': 'X-Remote-User',
      'requestheader-group-headers': 'X-Remote-Group',
      'requestheader-extra-headers-prefix': 'X-Remote-Extra-',
      'service-account-issuer': url(ports.apiServer),
      'service-account-key-file': pki('service-accounts.crt'),
      'service-account-signing-key-file': pki('service-accounts.key'),
      'audit-policy-file': join(dir, 'audit-policy.yaml'),
      'audit-log-path': join(dir, 'audit.log'),
      'audit-log-maxsize': 500,
      'audit-log-maxbackup': 1,
    },
    controllerManager: {
      ...controller,
      'root-ca-file': pki('ca.crt'),
      'service-account-private-key-file': pki('service-accounts.key'),
      // The default is a system folder, which the controller manager tries to create.
      'flex-volume-plugin-dir': join(dir, 'volume-plugins'),
    },
    scheduler: controller,
    node: {
      kubeconfig,
      names: `${name}-node-1,${name}-node-2`,
      dir: join(dir, 'nodes'),
      'kubelet-version': KUBERNETES_VERSION,
      port: ports.node,
      'dead-end': `${LOOPBACK}:${ports.deadEnd}`,
      'tls-cert': pki('node.crt'),
      'tls-key': pki('node.key'),
      'client-ca': pki('internal-ca.crt'),
      'client-name': API_SERVER_CLIENT,
    },
    metricsServer: {
      kubeconfig,
      'authentication-kubeconfig': kubeconfig,
      'authorization-kubeconfig': kubeconfig,
      'bind-address': LOOPBACK,
      'secure-port': ports.metricsServer,
      'tls-cert-file': pki('metrics-server.crt'),
      'tls-private-key-file': pki('metrics-server.key'),
      // The shortest that it takes. A pod has figures after two rounds.
      'metric-resolution': '10s',
      'kubelet-request-timeout': '8s',
      'kubelet-preferred-address-types': 'InternalIP',
      'kubelet-use-node-status-port': true,
      'kubelet-certificate-authority': pki('internal-ca.crt'),
      'kubelet-client-certificate': pki('apiserver-client.crt'),
      'kubelet-client-key': pki('apiserver-client.key'),
    },
  };
}
