import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { seededRandom } from '../../server/coverage/random.js';

const MEAN_TIES = 175;
/** Of a member's ties, the share that lead to other members. */
const AMONG_MEMBERS = 0.2;

const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';
/** Past this many members, a file of long IDs would pass an import's limit of 2 GiB. */
const MOST_WITH_LONG_IDS = 500_000;

/** Scattered like a provider's account numbers, so that the file is in no useful order. */
export function idOf(person: number, members: number): string {
  const scattered = Math.imul(person, 0x9e3779b1) >>> 0;
  if (members <= MOST_WITH_LONG_IDS) return String(1e10 + scattered);
  let id = '';
  for (let rest = scattered % 2 ** 28; id.length < 5; rest = Math.floor(rest / LETTERS.length)) {
    id += LETTERS[rest % LETTERS.length];
  }
  return id;
}

/**
 * A crawl around `members`, who are the first people. Their numbers of ties are exponentially
 * distributed. Everyone else is tied to one member at least, and the better known to many.
 */
function* crawl(members: number, people: number): Generator<string> {
  const random = seededRandom('crawl', members, people);
  const others = people - members;
  // A tie between two members is drawn by one of them and counts for both.
  const drawn = MEAN_TIES * (1 - AMONG_MEMBERS / 2);
  const weights = Float64Array.from({ length: members }, () => -Math.log(random()));
  const total = weights.reduce((sum, weight) => sum + weight);
  let [share, met] = [0, 0];
  for (let member = 0; member < members; member++) {
    share += weights[member]! / total;
    const ties: number[] = [];
    while (met < Math.round(share * others)) ties.push(members + met++);
    const wanted = Math.max(1, Math.round((drawn * members * weights[member]!) / total));
    const toMembers = Math.ceil((wanted * MEAN_TIES * AMONG_MEMBERS) / 2 / drawn - random());
    for (let i = 0; i < toMembers; i++) ties.push(Math.floor(random() * members));
    while (ties.length < wanted) ties.push(members + Math.floor(random() ** 2 * others));
    const own = idOf(member, members);
    yield ties.map((other) => `${own},${idOf(other, members)}\n`).join('');
  }
}

/** Writes an edge list, the same for the same sizes. */
export function writeCrawl(path: string, members: number, people: number): Promise<void> {
  return pipeline(crawl(members, people), createWriteStream(path));
}

/** Writes a second edge list, of `count` random ties between members. */
export function writeMoreTies(path: string, members: number, count: number): Promise<void> {
  const random = seededRandom('more ties', members);
  const someone = (): string => idOf(Math.floor(random() * members), members);
  const lines = Array.from({ length: count }, () => `${someone()},${someone()}\n`);
  return pipeline([lines.join('')], createWriteStream(path));
}
