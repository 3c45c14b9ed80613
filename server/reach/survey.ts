// How far apart a group's people are, and what a longer reach would cost them.
import { setImmediate as yieldTurn } from 'node:timers/promises';
import {
  CAPABILITY_BYTES,
  LIMITS,
  LONGEST_LENGTH,
  MAX_LENGTHS,
  type MaxLength,
} from '../../protocol/limits.js';
import type { Graph } from '../graph/graph.js';

/** A survey walks the whole graph from each of its starts, and follows about this many ties in all. */
const STEPS = 40_000_000;
const FEWEST_STARTS = 8;
const MOST_STARTS = 2000;

const WANTED = 0.99;
const LARGEST_BUNDLE = 2_000_000;
/** A move by one step takes a margin, so that a graph on the line does not go back and forth. */
const AMPLE = 0.995;
const SMALL_BUNDLE = 0.9 * LARGEST_BUNDLE;

/** What one length would give. Shares are from 0 to 1. */
interface Prospect {
  length: MaxLength;
  /** The share of all pairs that are found. */
  ofAll: number;
  /** The share of linked pairs that are found, less two standard errors of the sample. */
  ofLinked: number;
  /** The median bundle. It is endless if someone's would pass the limit. */
  bytes: number;
}

export interface Survey {
  /** The share of people who have no tie. */
  alone: number;
  /** The share of pairs that a path of any length links. */
  linked: number;
  /** In ascending order of length. */
  prospects: Prospect[];
}

/** From one start: how many of everyone, and of those counted, lie within each length. */
interface Walk {
  everyone: number[];
  counted: number[];
  linked: number;
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** `count` numbers below `size`, evenly spread but with no period, and the same each time. */
export function spread(size: number, count: number): number[] {
  if (size <= count) return Array.from({ length: size }, (_, at) => at);
  const place = (at: number): number => Math.floor((at * size) / count);
  return Array.from({ length: count }, (_, at) => {
    const offset = (at * 0.618_033_988_75) % 1;
    return place(at) + Math.floor(offset * (place(at + 1) - place(at)));
  });
}

function walkFrom(graph: Graph, start: number, counts: Uint8Array): Walk {
  const { people, ends } = graph.layers(start, LONGEST_LENGTH)!;
  const counted: number[] = [];
  let found = 0;
  let at = 1;
  for (const end of ends) {
    for (; at < end; at++) found += counts[people[at]!] ?? 0;
    counted.push(found);
  }
  if (ends.at(-1) !== ends.at(-2)) {
    const all = graph.layers(start, Number.POSITIVE_INFINITY)!.people;
    for (; at < all.length; at++) found += counts[all[at]!] ?? 0;
  }
  return { everyone: ends, counted, linked: found };
}

function bundleBytes({ everyone }: Walk, length: number): number {
  const sets = everyone.slice(1, 1 + length / 2);
  if (sets.at(-1)! > LIMITS.capabilitiesPerDegree) return Number.POSITIVE_INFINITY;
  return 2 * CAPABILITY_BYTES * sum(sets);
}

/** @param people Those whose pairs count, or a sample of them. Others only carry paths. */
export async function survey(graph: Graph, people: number[]): Promise<Survey> {
  const counts = new Uint8Array(people.reduce((most, no) => Math.max(most, no + 1), 0));
  for (const no of people) counts[no] = 1;
  const tied = people.filter((no) => graph.neighbours(no).length > 0);
  const affordable = Math.floor(STEPS / (4 * graph.tieCount + 1));
  const walks: Walk[] = [];
  for (const at of spread(
    tied.length,
    Math.min(Math.max(affordable, FEWEST_STARTS), MOST_STARTS),
  )) {
    walks.push(walkFrom(graph, tied[at]!, counts));
    await yieldTurn();
  }

  const linked = sum(walks.map((walk) => walk.linked));
  const sampled = walks.length / tied.length;
  const shareOfAll = (pairs: number): number =>
    pairs && Math.min(1, pairs / sampled / (people.length * (people.length - 1)));
  const prospects = MAX_LENGTHS.map((length): Prospect => {
    const found = sum(walks.map(({ counted }) => counted[length]!));
    const share = linked === 0 ? 1 : found / linked;
    const squares = sum(walks.map((walk) => (walk.counted[length]! - share * walk.linked) ** 2));
    const error = linked && Math.sqrt((1 - sampled) * squares) / linked;
    const sizes = Float64Array.from(walks, (walk) => bundleBytes(walk, length)).sort();
    const bytes = sizes.at(sizes.at(-1) === Number.POSITIVE_INFINITY ? -1 : sizes.length >> 1) ?? 0;
    return { length, ofAll: shareOfAll(found), ofLinked: share - 2 * error, bytes };
  });
  const alone = people.length && 1 - tied.length / people.length;
  return { alone, linked: shareOfAll(linked), prospects };
}

/**
 * The shortest length, from 4 up, that finds 99% of linked pairs, or else the longest whose
 * bundles are small enough.
 * @param present The length so far, if it was fitted too.
 */
export function fittingLength({ prospects }: Survey, present?: MaxLength): MaxLength {
  const choices = prospects.filter(
    ({ length, bytes }) => length === 4 || (length > 4 && bytes <= LARGEST_BUNDLE),
  );
  const best = choices.find(({ ofLinked }) => ofLinked >= WANTED) ?? choices.at(-1)!;
  if (!present || !choices.some(({ length }) => length === present)) return best.length;
  const marginal =
    (best.length === present - 2 && best.ofLinked < AMPLE) ||
    (best.length === present + 2 && best.bytes > SMALL_BUNDLE);
  return marginal ? present : best.length;
}
