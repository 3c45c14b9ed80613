// Draws pairs of members uniformly among those at an exact distance. Picking a member and then
// someone at that distance would favour people with few such partners, and trying random pairs
// would never end where they are rare. So every pair within reach is streamed past the reservoirs:
// a breadth-first search from 32 people at once, a bit for each, lists them a word at a time.
import type { Graph } from '../graph/graph.js';
import type { Pace } from './pace.js';
import type { Reservoir } from './reservoir.js';

const BATCH = 32;
const PEOPLE_PER_STEP = 2048;

/** One imagined membership, with a reservoir for each length that is wanted. */
export interface Draw {
  isMember: Uint8Array;
  samples: Map<number, Reservoir>;
}

/** People, each with a bit for every start from which they lie at one and the same distance. */
class Ring {
  readonly people: Int32Array;
  readonly starts: Int32Array;
  count = 0;

  constructor(size: number) {
    this.people = new Int32Array(size + 1);
    this.starts = new Int32Array(size + 1);
  }

  add(person: number, starts: number): void {
    this.people[this.count] = person;
    this.starts[this.count++] = starts;
  }
}

class BatchSearch {
  /** Those at the current distance. */
  readonly ring: Ring;
  /** The same, but only as seen from a start with a lower number, so each pair comes once. */
  readonly pairs: Ring;
  readonly #seen: Int32Array;
  readonly #arrived: Int32Array;
  readonly #touched: Int32Array;
  readonly #visited: number[] = [];
  #touchedCount = 0;
  #first = 0;

  constructor(
    private readonly graph: Graph,
    private readonly size: number,
  ) {
    this.ring = new Ring(size);
    this.pairs = new Ring(size);
    this.#seen = new Int32Array(size);
    this.#arrived = new Int32Array(size);
    this.#touched = new Int32Array(size + 1);
  }

  start(first: number): void {
    for (const person of this.#visited) this.#seen[person] = 0;
    this.#visited.length = 0;
    this.#first = first;
    this.ring.count = 0;
    for (let person = first; person < Math.min(first + BATCH, this.size); person++) {
      this.#seen[person] = 1 << (person - first);
      this.#visited.push(person);
      this.ring.add(person, 1 << (person - first));
    }
  }

  /** Passes the bits of a part of the ring on to those neighbours numbered from `lowest`. */
  spread(from: number, to: number, lowest: number): void {
    const arrived = this.#arrived;
    const touched = this.#touched;
    let count = this.#touchedCount;
    for (let i = from; i < to; i++) {
      const row = this.graph.neighbours(this.ring.people[i]!);
      const starts = this.ring.starts[i]!;
      for (let j = row.length - 1; j >= 0; j--) {
        const person = row[j]!;
        if (person < lowest) break;
        const before = arrived[person]!;
        touched[count] = person;
        count += Number(before === 0);
        arrived[person] = before | starts;
      }
    }
    this.#touchedCount = count;
  }

  /** Once the whole ring has been spread, moves on to the next. */
  advance(): void {
    const { ring, pairs } = this;
    ring.count = 0;
    pairs.count = 0;
    for (let i = 0; i < this.#touchedCount; i++) {
      const person = this.#touched[i]!;
      const seen = this.#seen[person]!;
      const starts = this.#arrived[person]! & ~seen;
      this.#arrived[person] = 0;
      if (starts === 0) continue;
      if (seen === 0) this.#visited.push(person);
      this.#seen[person] = seen | starts;
      ring.add(person, starts);
      const lower = person - this.#first;
      if (lower > 0) pairs.add(person, lower < BATCH ? starts & ~(-1 << lower) : starts);
    }
    this.#touchedCount = 0;
  }
}

function countBits(word: number): number {
  const twos = word - ((word >>> 1) & 0x55555555);
  const fours = (twos & 0x33333333) + ((twos >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Streams a ring's pairs with a member at each end past `sample`. */
function offer(ring: Ring, first: number, isMember: Uint8Array, sample: Reservoir): void {
  const { people, starts, count } = ring;
  let members = 0;
  for (let bit = 0; bit < BATCH; bit++) members |= (isMember[first + bit] ?? 0) << bit;
  let { skip } = sample;
  for (let i = 0; i < count; i++) {
    let bits = starts[i]! & members & -isMember[people[i]!]!;
    let left = countBits(bits);
    while (skip < left) {
      for (left -= skip + 1; skip > 0; skip--) bits &= bits - 1;
      sample.take(first + 31 - Math.clz32(bits & -bits), people[i]!);
      bits &= bits - 1;
      skip = sample.skip;
    }
    skip -= left;
  }
  sample.skip = skip;
}

/** Fills every draw's reservoirs, in one sweep of a graph of people numbered below `size`. */
export async function samplePairs(
  graph: Graph,
  size: number,
  draws: Draw[],
  pace: Pace,
  onProgress: (share: number) => void,
): Promise<void> {
  const longest = Math.max(...new Set(draws.flatMap(({ samples }) => [...samples.keys()])));
  const search = new BatchSearch(graph, size);
  for (let first = 0; first < size; first += BATCH) {
    search.start(first);
    for (let length = 1; length <= longest; length++) {
      // The last ring leads no further, so those who would make no new pair are left out of it.
      const lowest = length === longest ? first : 0;
      for (let from = 0; from < search.ring.count; from += PEOPLE_PER_STEP) {
        search.spread(from, Math.min(from + PEOPLE_PER_STEP, search.ring.count), lowest);
        if (pace.due) await pace.rest();
      }
      search.advance();
      for (const { isMember, samples } of draws) {
        const sample = samples.get(length);
        if (sample) offer(search.pairs, first, isMember, sample);
        if (search.pairs.count > PEOPLE_PER_STEP && pace.due) await pace.rest();
      }
    }
    onProgress(Math.min((first + BATCH) / size, 1));
  }
}
