// What a discovery is measured against. Each function does the work of both sides.
import {
  createCipheriv,
  createHash,
  createHmac,
  diffieHellman,
  generateKeyPairSync,
  randomBytes,
} from 'node:crypto';

function agree(): Buffer {
  const [a, b] = [generateKeyPairSync('x25519'), generateKeyPairSync('x25519')];
  diffieHellman({ privateKey: a.privateKey, publicKey: b.publicKey });
  return diffieHellman({ privateKey: b.privateKey, publicKey: a.publicKey });
}

function wordsOf(bytes: Buffer): Int32Array {
  return new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
}

/** The least that any such protocol does: the agreement, and one AES-and-XOR pass over each set. */
export function floor(sets: Buffer[]): number {
  const key = agree().subarray(0, 16);
  let last = 0;
  for (const set of sets) {
    const plain = wordsOf(set);
    const tokens = wordsOf(createCipheriv('aes-128-ecb', key, null).update(set));
    for (let i = 0; i < tokens.length; i++) tokens[i]! ^= plain[i]!;
    last ^= tokens.at(-1)!;
  }
  return last;
}

const BITS_PER_ITEM = 20;
const PROBES = 14;

/**
 * The paper's method: one SHA-256 for each item, from which all its filter positions come, and
 * then an HMAC challenge. Returns the size of the intersection.
 */
export function papersMethod(sets: Buffer[]): number {
  const session = agree();
  const [ours = [], theirs = []] = sets.map((set) =>
    Array.from({ length: set.length / 16 }, (_, i) => set.subarray(16 * i, 16 * i + 16)),
  );
  const bits = ours.length * BITS_PER_ITEM;
  const filter = new Uint8Array(Math.ceil(bits / 8));
  const visit = (item: Buffer, insert: boolean): boolean => {
    const digest = createHash('sha256').update(item).update(session).digest();
    const [start, step] = [digest.readUInt32LE(0), digest.readUInt32LE(4)];
    for (let probe = 0; probe < PROBES; probe++) {
      const bit = (start + probe * step) % bits;
      if (insert) filter[bit >>> 3]! |= 1 << (bit & 7);
      else if ((filter[bit >>> 3]! & (1 << (bit & 7))) === 0) return false;
    }
    return true;
  };
  const mac = (key: Buffer, item: Buffer): string =>
    createHmac('sha256', key).update(item).digest('base64');

  for (const item of ours) visit(item, true);
  const candidates = theirs.filter((item) => visit(item, false));
  const [challengeKey, responseKey] = [randomBytes(32), randomBytes(32)];
  const challenge = new Set(candidates.map((item) => mac(challengeKey, item)));
  const proven = ours.filter((item) => challenge.has(mac(challengeKey, item)));
  const response = new Set(proven.map((item) => mac(responseKey, item)));
  return candidates.filter((item) => response.has(mac(responseKey, item))).length;
}
