// What keeps a frame's size from giving a result away.
import { encodeJson } from './bytes.js';
import type { Note } from './notes.js';
import { PROOF_BYTES } from './proofs.js';

/** Holds an introduction whose name and ID have about 110 bytes between them. */
const INTRODUCTION_BYTES = 512;
/** A note's two personas, and the size of its JSON. */
const NOTE_HEADER_BYTES = 12;

/** The least of `least`, twice that, four times that and so on, that holds `size`. */
function roomFor(size: number, least: number): number {
  let room = least;
  while (room < size) room *= 2;
  return room;
}

/**
 * How many bytes of padding go with `size` bytes of proofs.
 * @param smaller The smaller of the two padded counts. There is room for a twentieth to match.
 * @param probed For a challenge, its sender's count, of which the filter lets some through wrongly.
 */
export function proofPadding(size: number, smaller: number, probed = 0): number {
  const mistakes = Math.ceil(probed / 64) * PROOF_BYTES;
  const least = Math.max(8, Math.ceil(smaller / 20)) * PROOF_BYTES;
  const room = Math.min(roomFor(size - mistakes, least), smaller * PROOF_BYTES);
  return Math.max(0, room + mistakes - size);
}

export function introductionPadding(size: number): number {
  return roomFor(size, INTRODUCTION_BYTES) - size;
}

/** A note that holds an introduction gets a field that evens out its size. */
export function padded(note: Note): Note & { padding?: string } {
  if (!('introduction' in note)) return note;
  const padding = ' '.repeat(introductionPadding(encodeJson(note.introduction).length));
  return { ...note, padding };
}

/** Padding travels as a note without JSON, which every release ignores. */
export function paddingNote(bytes: number): Buffer {
  return Buffer.alloc(NOTE_HEADER_BYTES + bytes);
}
