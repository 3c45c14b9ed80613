// Contact cards: what a member writes for their direct ties.
import { z } from 'zod';

/** The most that each field holds, in UTF-16 code units. */
const CARD_LIMITS = { desk: 80, phone: 40, workingOn: 280 } as const;

/** A card whose fields are all empty stands for no card. */
export const cardSchema = z.object({
  desk: z.string().trim().max(CARD_LIMITS.desk),
  phone: z.string().trim().max(CARD_LIMITS.phone),
  workingOn: z.string().trim().max(CARD_LIMITS.workingOn),
});
export type Card = z.infer<typeof cardSchema>;

/** What a device downloads: its member's own card, and those of the direct ties who have one. */
export const cardsSchema = z.object({
  mine: cardSchema.nullable(),
  ties: z.array(z.object({ id: z.string(), card: cardSchema })),
});
export type Cards = z.infer<typeof cardsSchema>;
