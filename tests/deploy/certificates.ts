import { generate } from 'selfsigned';

const DAY_MS = 24 * 3600 * 1000;

/** A self-signed certificate for this computer, which a test can also trust as an authority. */
export async function makeCertificate(days = 90, ip = '127.0.0.1', keyPair = undefined) {
  const altNames = [
    { type: 7, ip },
    { type: 2, value: 'localhost' },
  ];
  const made = await generate([{ name: 'commonName', value: 'Sample' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    keyPair,
    notBeforeDate: new Date(Date.now() - 30 * DAY_MS),
    notAfterDate: new Date(Date.now() + days * DAY_MS),
    extensions: [{ name: 'subjectAltName', altNames }],
  });
  const pair = { privateKey: made.private, publicKey: made.public };
  return { cert: made.cert, key: made.private, keyPair: pair };
}
