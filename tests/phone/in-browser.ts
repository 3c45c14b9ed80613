// Stands for vitest and node:crypto, so that the tests of the vectors run in a browser as they are.
import { newEphemeralKey } from '../../protocol/ciphers.js';

/** What each test has compared, as `[actual, expected]`. */
export const compared = [];
export const test = (_name, body) => body();
export const expect = (actual) => ({ toEqual: (expected) => compared.push([actual, expected]) });

/** The browser's own key pair, with a vector's secret in the place of chance. */
export function createPrivateKey({ key }) {
  crypto.getRandomValues = (bytes) => Object.assign(bytes, key.subarray(-32));
  const pair = newEphemeralKey();
  delete crypto.getRandomValues;
  return pair;
}

export function createPublicKey({ key, publicKey = Buffer.from(key.x, 'base64url') }) {
  return { publicKey, export: () => ({ x: publicKey.toString('base64url') }) };
}

export const diffieHellman = ({ privateKey, publicKey }) => privateKey.agree(publicKey.publicKey);
