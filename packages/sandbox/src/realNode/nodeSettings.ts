import { join } from 'node:path';
import { IMAGES } from './images/testImages';
import { API_SERVICE_ADDRESS, BRIDGE, POD_SUBNET } from './network';

export function containerdSettings(runtimeDir: string, cniDir: string): string {
  const unused = [
    'internal.v1.opt',
    ...['aufs', 'btrfs', 'devmapper', 'zfs'].map(fs => `snapshotter.v1.${fs}`),
  ].map(plugin => `io.containerd.${plugin}`);
  return `version = 2
disabled_plugins = ${JSON.stringify(unused)}

[plugins."io.containerd.grpc.v1.cri"]
sandbox_image = "${IMAGES.pause}"
# Root may lack CAP_SYS_RESOURCE.
restrict_oom_score_adj = true
disable_apparmor = true
disable_hugetlb_controller = true

[plugins."io.containerd.grpc.v1.cri".cni]
bin_dir = ${JSON.stringify(join(runtimeDir, 'usr/lib/cni'))}
conf_dir = ${JSON.stringify(cniDir)}
`;
}

/** Pods reach the node and the API server, and have no default route. */
export const POD_NETWORK = {
  cniVersion: '1.0.0',
  name: 'pods',
  plugins: [
    {
      type: 'bridge',
      bridge: BRIDGE,
      isGateway: true,
      ipMasq: false,
      ipam: {
        type: 'host-local',
        ranges: [[{ subnet: POD_SUBNET }]],
        routes: [{ dst: `${API_SERVICE_ADDRESS}/32` }],
      },
    },
  ],
};

export function kubeletSettings(pkiDir: string): object {
  const noEviction = [
    'memory.available',
    'nodefs.available',
    'nodefs.inodesFree',
    'imagefs.available',
    'imagefs.inodesFree',
  ].map(signal => [signal, '0%']);
  return {
    apiVersion: 'kubelet.config.k8s.io/v1beta1',
    kind: 'KubeletConfiguration',
    containerRuntimeEndpoint: 'unix:///run/containerd/containerd.sock',
    authentication: { x509: { clientCAFile: join(pkiDir, 'internal-ca.crt') } },
    // That CA certificate has signed only the control plane's own certificates.
    authorization: { mode: 'AlwaysAllow' },
    tlsCertFile: join(pkiDir, 'node.crt'),
    tlsPrivateKeyFile: join(pkiDir, 'node.key'),
    volumePluginDir: '/var/lib/kubelet/volume-plugins',

    // The kubelet leaves the machine's kernel settings and packet filter alone.
    protectKernelDefaults: true,
    makeIPTablesUtilChains: false,
    hairpinMode: 'none',
    oomScoreAdj: 0,
    maxOpenFiles: 20_000,
    cgroupDriver: 'cgroupfs',
    cgroupsPerQOS: false,
    enforceNodeAllocatable: [],
    failCgroupV1: false,
    failSwapOn: false,
    maxPods: 250,
    // A hundred pods that start at once must not have to wait for their turn to pull, or to report.
    registryPullQPS: 0,
    serializeImagePulls: false,

    // A full disk on the machine is no reason to evict pods or delete images that cannot be pulled again.
    evictionHard: Object.fromEntries(noEviction),
    imageGCHighThresholdPercent: 100,

    resolvConf: '',
    // Nothing answers DNS there, but without an address every pod gets a Warning event.
    clusterDNS: [API_SERVICE_ADDRESS],

    // Small files, so that a test sees a rotation within seconds.
    containerLogMaxSize: '200Ki',
    containerLogMaxFiles: 5,
    containerLogMonitorInterval: '3s',
  };
}
