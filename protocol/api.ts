// What devices and the server send each other as JSON. Errors are `{ code, message }`.
import { z } from 'zod';

/** 32 bytes. The last character has two spare bits, which must be zero: one key, one spelling. */
const key = z.string().regex(/^[\w-]{42}[AEIMQUYcgkosw048]$/, 'it must be 32 bytes in base64url');

export const newDeviceSchema = z.object({
  /** For the member's own list of devices. */
  name: z.string().min(1).max(80),
  publicKey: key,
});
export type NewDevice = z.infer<typeof newDeviceSchema>;

export const enrolmentSchema = z.object({
  device: z.string(),
  kind: z.enum(['member', 'kiosk']),
  name: z.string(),
  token: key,
});
export type Enrolment = z.infer<typeof enrolmentSchema>;

const person = z.object({ id: z.string(), name: z.string() });

const tieSummarySchema = person.extend({
  /** `kind` is `file`, `directory`, `provider`, `contacts` or `in-person`. */
  sources: z.array(z.object({ kind: z.string(), name: z.string() })),
});
export type TieSummary = z.infer<typeof tieSummarySchema>;

export const tieProposalSchema = person.extend({
  kiosk: z.string(),
  /** Whether I have confirmed it, so that it waits for the other. */
  confirmed: z.boolean(),
});
export type TieProposal = z.infer<typeof tieProposalSchema>;

/** What the server holds about a member. Times are in milliseconds. */
export const accountSchema = person.extend({
  joinedAt: z.number(),
  ties: z.array(tieSummarySchema),
  proposals: z.array(tieProposalSchema),
  devices: z.array(
    z.object({
      id: z.string(),
      name: z.string(),
      createdAt: z.number(),
      seenAt: z.number(),
      current: z.boolean(),
    }),
  ),
});
export type AccountOverview = z.infer<typeof accountSchema>;
