import type { ZodType } from 'zod';
import { SoPaLError } from './errors.js';

export const NO_BYTES: Buffer = Buffer.alloc(0);

/** The same memory as a `Buffer`. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/**
 * The bytes as 32-bit words: the same memory if it is aligned, else a copy. Words are
 * little-endian on the wire, as on every platform that Electron runs on.
 */
export function asWords(bytes: Uint8Array): Int32Array {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  return new Int32Array(aligned.buffer, aligned.byteOffset, aligned.byteLength >>> 2);
}

/** The same memory as bytes. */
export function asBytes(view: ArrayBufferView): Buffer {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}

export function toBase64Url(bytes: Uint8Array): string {
  return asBuffer(bytes).toString('base64url');
}

export function fromBase64Url(text: string): Buffer {
  return Buffer.from(text, 'base64url');
}

/** As `fromBase64Url`, but any other spelling than `toBase64Url`'s gives no bytes. */
export function fromExactBase64Url(text: string): Buffer {
  const bytes = fromBase64Url(text);
  return toBase64Url(bytes) === text ? bytes : NO_BYTES;
}

/** Big-endian 32-bit integers, one after another. */
export function encodeIntegers(...values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(4 * values.length);
  for (const [i, value] of values.entries()) bytes.writeUInt32BE(value, 4 * i);
  return bytes;
}

/** @throws {SoPaLError} `malformed` unless `bytes` holds between `least` and `most` integers. */
export function decodeIntegers(bytes: Buffer, least: number, most: number = least): number[] {
  const count = bytes.length / 4;
  if (!Number.isInteger(count) || count < least || count > most) {
    throw new SoPaLError('malformed', 'a list of numbers has the wrong size');
  }
  return Array.from({ length: count }, (_, i) => bytes.readUInt32BE(4 * i));
}

export function encodeJson(value: unknown): Buffer {
  return Buffer.from(JSON.stringify(value));
}

/** The checked value, or `undefined` if `bytes` is not JSON of that shape. */
export function decodeJson<T>(bytes: Buffer, schema: ZodType<T>): T | undefined {
  try {
    return schema.safeParse(JSON.parse(bytes.toString())).data;
  } catch {
    return undefined;
  }
}

/** JSON followed by raw bytes: a 32-bit length, the JSON, then the rest. */
export function packParcel(header: unknown, ...attachments: Uint8Array[]): Buffer {
  const json = encodeJson(header);
  return Buffer.concat([encodeIntegers(json.length), json, ...attachments]);
}

/** The two parts of a parcel, sharing its memory, or `undefined` if it is cut short. */
export function splitParcel(parcel: Buffer): { header: Buffer; attachment: Buffer } | undefined {
  const end = parcel.length < 4 ? Number.POSITIVE_INFINITY : 4 + parcel.readUInt32BE(0);
  if (end > parcel.length) return undefined;
  return { header: parcel.subarray(4, end), attachment: parcel.subarray(end) };
}
