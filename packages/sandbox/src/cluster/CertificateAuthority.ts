import * as x509 from '@peculiar/x509';
import { KeyObject } from 'node:crypto';
import { isIP } from 'node:net';
import { LOOPBACK } from '../process/freePort';

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const DAY_MS = 24 * 60 * 60 * 1000;

export interface KeyPair {
  cert: string;
  key: string;
}

/** A throwaway certificate authority. Its key never leaves memory. */
export class CertificateAuthority {
  static async create(name: string): Promise<CertificateAuthority> {
    const keys = await generateKeys();
    const certificate = await x509.X509CertificateGenerator.createSelfSigned({
      name: `CN=${name}`,
      keys,
      ...validity(),
      signingAlgorithm: ALGORITHM,
      extensions: [
        new x509.BasicConstraintsExtension(true, 1, true),
        new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
      ],
    });
    return new CertificateAuthority(certificate, keys.privateKey);
  }

  private constructor(
    private readonly certificate: x509.X509Certificate,
    private readonly signingKey: CryptoKey,
  ) {}

  get cert(): string {
    return `${this.certificate.toString('pem')}\n`;
  }

  /** An intermediate CA below this one. */
  async intermediate(name: string): Promise<CertificateAuthority> {
    const keys = await generateKeys();
    const certificate = await x509.X509CertificateGenerator.create({
      subject: `CN=${name}`,
      issuer: this.certificate.subject,
      publicKey: keys.publicKey,
      signingKey: this.signingKey,
      ...validity(),
      signingAlgorithm: ALGORITHM,
      extensions: [
        new x509.BasicConstraintsExtension(true, 0, true),
        new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
      ],
    });
    return new CertificateAuthority(certificate, keys.privateKey);
  }

  /**
   * A certificate for a client, or for a server on loopback and at any further addresses or names. Kubernetes reads the
   * group from the organization.
   */
  async issue(
    name: string,
    group?: string,
    addresses: string[] = [],
  ): Promise<KeyPair> {
    const keys = await generateKeys();
    const certificate = await x509.X509CertificateGenerator.create({
      subject: [{ CN: [name] }, ...(group ? [{ O: [group] }] : [])],
      issuer: this.certificate.subject,
      publicKey: keys.publicKey,
      signingKey: this.signingKey,
      ...validity(),
      signingAlgorithm: ALGORITHM,
      extensions: [
        new x509.ExtendedKeyUsageExtension([
          x509.ExtendedKeyUsage.serverAuth,
          x509.ExtendedKeyUsage.clientAuth,
        ]),
        new x509.SubjectAlternativeNameExtension([
          ...[LOOPBACK, ...addresses].map(value => ({
            type: isIP(value) ? ('ip' as const) : ('dns' as const),
            value,
          })),
          { type: 'dns', value: 'localhost' },
        ]),
      ],
    });
    return {
      cert: `${certificate.toString('pem')}\n`,
      key: KeyObject.from(keys.privateKey)
        .export({ type: 'pkcs8', format: 'pem' })
        .toString(),
    };
  }
}

function generateKeys(): Promise<CryptoKeyPair> {
  return crypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);
}

function validity(): { notBefore: Date; notAfter: Date } {
  return {
    notBefore: new Date(Date.now() - DAY_MS),
    notAfter: new Date(Date.now() + 365 * DAY_MS),
  };
}
