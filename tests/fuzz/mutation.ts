import fc from 'fast-check';
import { SoPaLError } from '../../protocol/errors.js';

const EDGES = [0, 1, 2, 3, 63, 64, 72, 255, 256, 0xc00c, 0xffff, 1_048_576, 2 ** 31, 2 ** 32 - 1];
const KINDS = ['flip', 'byte', 'word', 'cut', 'drop', 'insert', 'repeat', 'fill', 'replace'];

const edit = fc.record({
  kind: fc.constantFrom(...KINDS),
  at: fc.nat(),
  value: fc.oneof(fc.constantFrom(...EDGES), fc.nat()),
  bytes: fc.uint8Array({ maxLength: 40 }),
});

/** A few changes to valid bytes, which get much further into a parser than noise does. */
export const edits = fc.array(edit, { minLength: 1, maxLength: 3 });

export function mutate(original, changes) {
  let buffer = Buffer.from(original);
  for (const { kind, at: anywhere, value, bytes } of changes) {
    const at = anywhere % (buffer.length + 1);
    const [head, tail] = [buffer.subarray(0, at), buffer.subarray(at)];
    if (kind === 'flip') buffer[at] ^= 1 << (value % 8);
    else if (kind === 'byte') buffer[at] = value;
    else if (kind === 'word' && (at & ~3) + 4 <= buffer.length)
      buffer.writeUInt32BE(value, at & ~3);
    else if (kind === 'cut') buffer = head;
    else if (kind === 'drop') buffer = Buffer.concat([head, tail.subarray(1 + (value % 32))]);
    else if (kind === 'insert') buffer = Buffer.concat([head, bytes, tail]);
    else if (kind === 'repeat')
      buffer = Buffer.concat([head, ...Array(2 + (value % 9)).fill(tail)]);
    else if (kind === 'fill') tail.fill(value);
    else if (kind === 'replace') buffer = Buffer.from(bytes);
  }
  return buffer;
}

/** Mutants of any of `samples`. */
export function mutantsOf(samples) {
  return fc
    .tuple(fc.constantFrom(...samples), edits)
    .map(([bytes, changes]) => mutate(bytes, changes));
}

/** How each input has ended so far. A run in which all end alike has tested little. */
export const endings = {};

export function note(ending) {
  endings[ending] = (endings[ending] ?? 0) + 1;
}

/** What `action` returns, or `undefined` if it throws an error of ours. Any other is a finding. */
export function typed(action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof SoPaLError) || !/^[a-z-]+$/.test(error.code)) throw error;
    note(error.code);
    return undefined;
  }
}
