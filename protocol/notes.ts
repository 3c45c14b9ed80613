import { z } from 'zod';
import { introductionSchema } from './credential.js';
import { LIMITS } from './limits.js';

const id = z.string().min(1).max(64);
const nonce = z.string().length(43);

export const secretSchema = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('wifi'),
    ssid: z.string().min(1).max(32),
    password: z.string().max(128),
    security: z.enum(['WPA', 'WEP', 'nopass']).default('WPA'),
  }),
  z.object({
    kind: z.literal('note'),
    title: z.string().min(1).max(80),
    text: z.string().min(1).max(4000),
  }),
]);

/** A Wi-Fi password or a note. */
export type Secret = z.infer<typeof secretSchema>;

const offerSchema = z.object({
  id,
  kind: z.enum(['wifi', 'note']),
  /** The network's name, or the note's title. */
  title: z.string().max(80),
  /** In milliseconds. */
  expiresAt: z.int().min(0).max(8e15),
});

/** The time that is left means the same on any clock. Release 0.1.0 does not send it. */
const sentOfferSchema = offerSchema.extend({ leftMs: z.int().min(0).max(8e14).optional() });
export type SentOffer = z.infer<typeof sentOfferSchema>;

/** What an entitled peer sees of a secret before taking it. */
export type Offer = z.infer<typeof offerSchema>;

export const MAX_OFFERS = 16;
export const MAX_NOTE_BYTES = 32 * 1024;

export const noteSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('wave') }),
  z.object({ type: z.literal('text'), text: z.string().min(1).max(LIMITS.messageLength) }),
  z.object({ type: z.literal('reveal'), introduction: introductionSchema }),
  z.object({ type: z.literal('tie-commit'), commitment: nonce }),
  z.object({ type: z.literal('tie-nonce'), nonce }),
  z.object({ type: z.literal('tie-open'), nonce }),
  z.object({ type: z.literal('tie-confirm') }),
  z.object({ type: z.literal('tie-recorded') }),
  z.object({ type: z.literal('tie-cancel') }),
  z.object({ type: z.literal('offers'), offers: z.array(sentOfferSchema).max(MAX_OFFERS) }),
  z.object({ type: z.literal('ask'), offer: id, introduction: introductionSchema }),
  z.object({ type: z.literal('secret'), offer: id, secret: secretSchema }),
  z.object({ type: z.literal('refuse'), offer: id }),
]);

/** What two personas send each other once the length is known. An `ask` has a signed set attached. */
export type Note = z.infer<typeof noteSchema>;
