import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import tls, { type SecureContext } from 'node:tls';

/** Where Debian, Red Hat, SUSE and Alpine gather what their administrator trusts. */
const LINUX_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

/** Node can ask Windows and macOS from 22.15 on. */
const { getCACertificates } = tls as { getCACertificates?: (type: string) => string[] };

function orNone(read: () => string[]): string[] {
  try {
    return read();
  } catch {
    return [];
  }
}

/** Those files that OpenSSL would read. Node 20 does not, and Electron's TLS is not OpenSSL. */
function authorityFiles(): string[] {
  const { NODE_EXTRA_CA_CERTS, SSL_CERT_FILE, SSL_CERT_DIR } = process.env;
  const hashed = (SSL_CERT_DIR?.split(delimiter) ?? []).flatMap((folder) =>
    orNone(() => readdirSync(folder))
      .filter((name) => /^[\da-f]{8}\.\d+$/.test(name))
      .map((name) => join(folder, name)),
  );
  const bundles = SSL_CERT_FILE || process.platform !== 'linux' ? [] : LINUX_BUNDLES;
  return [NODE_EXTRA_CA_CERTS, SSL_CERT_FILE, ...bundles, ...hashed].filter(Boolean) as string[];
}

let context: SecureContext | undefined;

/**
 * Trusts Node's own authorities, the system's and `NODE_EXTRA_CA_CERTS`. They are read once.
 * Give it as `secureContext` to a library that makes its own TLS connections.
 */
export function systemTrust(): SecureContext {
  if (context) return context;
  const texts = [
    ...tls.rootCertificates,
    ...orNone(() => getCACertificates?.('system') ?? []),
    ...authorityFiles().flatMap((path) => orNone(() => [readFileSync(path, 'latin1')])),
  ];
  // Most come twice or more, and parsing one is slow.
  const distinct = new Map<string, string>();
  for (const pem of texts.join('\n').match(CERTIFICATE) ?? []) {
    distinct.set(pem.replace(/\s/g, ''), pem);
  }
  context = tls.createSecureContext({ ca: [...distinct.values()] });
  return context;
}
