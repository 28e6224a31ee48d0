import { Sha256 } from '@aws-crypto/sha256-js';
import { STSClient } from '@aws-sdk/client-sts';
import { SignatureV4, SignatureV4Init } from '@smithy/signature-v4';
import { EksSource } from '../../../config/Settings';

/** A signed URL for STS's GetCallerIdentity, bound to the cluster's name. EKS calls it to learn who signed. */
export async function eksToken(
  { region, clusterName }: Pick<EksSource, 'region' | 'clusterName'>,
  credentials: SignatureV4Init['credentials'],
): Promise<string> {
  const host = await stsHost(region);
  const signer = new SignatureV4({
    service: 'sts',
    region,
    credentials,
    sha256: Sha256,
  });
  const { query = {} } = await signer.presign(
    {
      method: 'GET',
      protocol: 'https:',
      hostname: host,
      path: '/',
      query: { Action: 'GetCallerIdentity', Version: '2011-06-15' },
      headers: { host, 'x-k8s-aws-id': clusterName },
    },
    { expiresIn: 60 },
  );
  const parameters = Object.entries(query).map(
    ([key, value]) => `${key}=${encodeURIComponent(String(value))}`,
  );
  return `k8s-aws-v1.${Buffer.from(`https://${host}/?${parameters.join('&')}`).toString('base64url')}`;
}

/**
 * The SDK's host for the region, with its FIPS and dual-stack settings. A custom endpoint such as AWS_ENDPOINT_URL is
 * left out: it is the backend's own way to STS, and EKS accepts only STS's public names.
 */
async function stsHost(region: string): Promise<string> {
  const client = new STSClient({ region });
  try {
    const { endpointProvider, useFipsEndpoint, useDualstackEndpoint } =
      client.config;
    return endpointProvider({
      Region: region,
      UseFIPS: await useFipsEndpoint(),
      UseDualStack: await useDualstackEndpoint(),
    }).url.host;
  } finally {
    client.destroy();
  }
}
