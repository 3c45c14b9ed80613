import { encodeJson, toBase64Url } from '../../protocol/bytes.js';
import { type Card, type Cards, cardSchema } from '../../protocol/card.js';
import { sha256 } from '../../protocol/ciphers.js';
import type { Core } from '../http/context.js';
import { parseRequest } from '../http/parse.js';
import type { App } from './app.js';

/** Contact cards: a member uploads one, and their direct ties alone download it. */
export function contactCards({ replica }: Core): App {
  const cards = new Map<number, Card>();

  async function cardsFor(person: number | null): Promise<Cards> {
    if (person === null) return { mine: null, ties: [] };
    const authors = (await replica.neighbours(person)).filter((tie) => cards.has(tie));
    const written = Array.from(authors, (tie) => cards.get(tie)!);
    const names = await replica.names(authors);
    return {
      mine: cards.get(person) ?? null,
      ties: written.map((card, i) => ({ id: names[i]!.id, card })),
    };
  }

  return {
    name: 'cards',
    upload(_person, body) {
      const card = parseRequest(cardSchema, body);
      return Object.values(card).some(Boolean) ? JSON.stringify(card) : null;
    },
    describe: (item) => JSON.parse(item),
    follow(person, item) {
      if (item === null) cards.delete(person);
      else cards.set(person, JSON.parse(item) as Card);
      replica.news.touch(person, 1);
    },
    async download({ person }) {
      const body = encodeJson(await cardsFor(person));
      return { etag: toBase64Url(sha256(body)), type: 'application/json', body: () => body };
    },
  };
}
