import { once } from 'node:events';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { createServer } from 'node:tls';
import { AGENT_RELEASE, installAgent } from '../agent/installAgent';
import { CertificateAuthority } from '../cluster/CertificateAuthority';
import { ClusterAdmin } from '../cluster/ClusterAdmin';
import { Demo } from '../testing/Demo';
import { IMAGES } from './images/testImages';
import { NODE_ADDRESS } from './network';

const INGRESS_PORT = 8443;

/** Enrols the agent and its node log reader as a platform team would: in pods, from their chart, over TLS. */
export async function installAgentImage(
  admin: ClusterAdmin,
  cluster: string,
  demo: Demo,
): Promise<void> {
  const ca = await CertificateAuthority.create('ingress');
  const ingress = createServer(
    await ca.issue('portal', undefined, [NODE_ADDRESS]),
    socket =>
      pipeline(socket, connect(demo.port, 'localhost'), socket, () => {}),
  );
  await once(ingress.listen(INGRESS_PORT, NODE_ADDRESS), 'listening');

  await installAgent(admin, {
    portalUrl: `https://${NODE_ADDRESS}:${INGRESS_PORT}`,
    portalCa: ca.cert,
    cluster,
    token: await demo.mintAgentToken(cluster),
    image: IMAGES.agent,
    replicas: 1,
    nodeLogs: { enabled: true },
  });
  await admin.kubectl([
    'rollout',
    'status',
    'deployments,daemonsets',
    `--namespace=${AGENT_RELEASE.namespace}`,
    '--timeout=120s',
  ]);
}
