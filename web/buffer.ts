// The `Buffer` that the build puts in the place of Node's: the `buffer` package, with what it lacks.
import { Buffer as Supplied } from 'buffer/index.js';

export const Buffer = Supplied as unknown as typeof globalThis.Buffer;

const { from, prototype } = Buffer;
const { toString: toText, equals, copy } = prototype as globalThis.Buffer;
const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

function view({ buffer, byteOffset, byteLength }: Uint8Array): globalThis.Buffer {
  return from(buffer, byteOffset, byteLength);
}

// The browser's own UTF-8 is many times faster on a profile of a few megabytes.
Object.assign(Buffer, {
  from(value: unknown, form?: unknown, length?: unknown): globalThis.Buffer {
    if (typeof value === 'string' && form === undefined) return view(encoder.encode(value));
    // Its base64 reads either alphabet.
    return Reflect.apply(from, Buffer, [value, form === 'base64url' ? 'base64' : form, length]);
  },
});

Object.assign(prototype, {
  toString(this: globalThis.Buffer, form?: BufferEncoding, start?: number, end?: number): string {
    if (form === undefined) return decoder.decode(this.subarray(start, end));
    if (form !== 'base64url') return toText.call(this, form, start, end);
    const base64 = toText.call(this, 'base64', start, end);
    return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  },
  // Node's take any Uint8Array.
  equals(this: globalThis.Buffer, other: Uint8Array): boolean {
    return equals.call(this, view(other));
  },
  copy(this: globalThis.Buffer, target: Uint8Array, ...range: number[]): number {
    return copy.call(this, view(target), ...range);
  },
});
