import { randomInt } from 'node:crypto';

/** A copy of `array` with room for `length` items, or `array` itself if it has that room. */
export function withRoom(array: Uint32Array, length: number): Uint32Array {
  if (length <= array.length) return array;
  const larger = new Uint32Array(Math.max(length, array.length * 2));
  larger.set(array);
  return larger;
}

/** Millions of short strings, end to end in one buffer, where the garbage collector never looks. */
export class TextList {
  length = 0;
  protected bytes = Buffer.alloc(1024);
  protected starts: Uint32Array = new Uint32Array(64);

  /** The string at `index`, or an empty one past the end. */
  at(index: number): string {
    if (index >= this.length) return '';
    return this.bytes.toString('utf8', this.starts[index], this.starts[index + 1]);
  }

  push(text: string): number {
    return this.keep(this.stage(text));
  }

  /** Writes `text` after the last string without counting it in, and returns where it ends. */
  protected stage(text: string): number {
    const start = this.starts[this.length]!;
    const most = start + text.length * 3;
    if (most > this.bytes.length) {
      const larger = Buffer.alloc(Math.max(most, Math.ceil(this.bytes.length * 1.5)));
      this.bytes.copy(larger, 0, 0, start);
      this.bytes = larger;
    }
    const { bytes } = this;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code > 0x7f) return start + bytes.write(text, start);
      bytes[start + at] = code;
    }
    return start + text.length;
  }

  protected keep(end: number): number {
    this.starts = withRoom(this.starts, this.length + 2);
    this.starts[this.length + 1] = end;
    return this.length++;
  }
}

/** A string for some of the numbers from 0. The first that is given for a number stays. */
export class TextColumn {
  readonly #texts = new TextList();
  /** A text's place in `#texts` plus 1, or 0 for none. */
  #places: Uint32Array = new Uint32Array(64);

  at(index: number): string | null {
    const place = this.#places[index];
    return place ? this.#texts.at(place - 1) : null;
  }

  clear(index: number): void {
    this.#places[index] = 0;
  }

  fill(index: number, text: string | null): void {
    if (!text || this.#places[index]) return;
    this.#places = withRoom(this.#places, index + 1);
    this.#places[index] = this.#texts.push(text) + 1;
  }
}

/** Distinct strings, numbered from 0. A `Map` takes far more memory, and stops at 2^24. */
export class TextSet extends TextList {
  /**
   * Open addressing. A slot is two cells: a string's number plus 1, or 0 where it is free, and the
   * string's hash, which spares a visit to the text of every other string on the way.
   */
  #slots = new Int32Array(64);
  readonly #seed = randomInt(2 ** 31);

  /** The number of `text`, which is added if it is new. */
  override push(text: string): number {
    const end = this.stage(text);
    const hash = this.#hash(end);
    const slot = this.#slotOf(hash, end);
    if (this.#slots[slot] !== 0) return this.#slots[slot]! - 1;
    const index = this.keep(end);
    this.#slots[slot] = index + 1;
    this.#slots[slot + 1] = hash;
    if (this.length * 3 > this.#slots.length) this.#grow();
    return index;
  }

  /** The number of `text`, or -1. */
  indexOf(text: string): number {
    const end = this.stage(text);
    return this.#slots[this.#slotOf(this.#hash(end), end)]! - 1;
  }

  /**
   * Brings what looking up `texts` will read into the processor's cache. In a large set each
   * lookup waits for memory up to three times, and in these short loops the waits overlap.
   */
  prefetch(texts: string[]): void {
    const { bytes, starts } = this;
    const slots = this.#slots;
    const cells = new Int32Array(texts.length);
    for (let i = 0; i < cells.length; i++) cells[i] = this.#hash(this.stage(texts[i]!));
    for (let i = 0; i < cells.length; i++) cells[i] = slots[cells[i]! & (slots.length - 2)]!;
    for (let i = 0; i < cells.length; i++) cells[i] = starts[cells[i]!]!;
    for (let i = 0; i < cells.length; i++) cells[i] = bytes[Math.max(0, cells[i]! - 1)]!;
  }

  /** Of the staged string. */
  #hash(end: number): number {
    const { bytes } = this;
    const start = this.starts[this.length]!;
    let hash = this.#seed;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    return hash ^ (hash >>> 15);
  }

  #slotOf(hash: number, end: number): number {
    const { bytes, starts } = this;
    const start = starts[this.length]!;
    const slots = this.#slots;
    const mask = slots.length - 2;
    for (let slot = hash & mask; ; slot = (slot + 2) & mask) {
      const entry = slots[slot]!;
      if (entry === 0) return slot;
      if (slots[slot + 1] !== hash) continue;
      let other = starts[entry - 1]!;
      if (starts[entry]! - other !== end - start) continue;
      let at = start;
      while (at < end && bytes[at] === bytes[other++]) at++;
      if (at === end) return slot;
    }
  }

  #grow(): void {
    const old = this.#slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 2;
    for (let at = 0; at < old.length; at += 2) {
      if (old[at] === 0) continue;
      let slot = old[at + 1]! & mask;
      while (slots[slot] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[at]!;
      slots[slot + 1] = old[at + 1]!;
    }
    this.#slots = slots;
  }
}
