import * as x509 from '@peculiar/x509';
import { KeyObject } from 'node:crypto';

const DAY_MS = 24 * 60 * 60 * 1000;

/** A certificate for one address. Its key never leaves this process. */
export async function selfSigned(
  address: string,
): Promise<{ cert: string; key: string }> {
  const signingAlgorithm = {
    name: 'ECDSA',
    namedCurve: 'P-256',
    hash: 'SHA-256',
  };
  const keys = await crypto.subtle.generateKey(signingAlgorithm, true, [
    'sign',
    'verify',
  ]);
  const certificate = await x509.X509CertificateGenerator.createSelfSigned({
    name: 'CN=periscope run',
    keys,
    signingAlgorithm,
    notBefore: new Date(Date.now() - DAY_MS),
    notAfter: new Date(Date.now() + 90 * DAY_MS),
    extensions: [
      new x509.SubjectAlternativeNameExtension([
        { type: 'ip', value: address },
      ]),
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
    ],
  });
  const key = KeyObject.from(keys.privateKey).export({
    type: 'pkcs8',
    format: 'pem',
  });
  return { cert: certificate.toString('pem'), key: String(key) };
}
