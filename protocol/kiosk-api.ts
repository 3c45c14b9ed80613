// What kiosks and the server send each other as JSON, besides what every device does.
import { z } from 'zod';

export const DEFAULT_COLOUR = '#0b6f68';
/** A logo of about 500 kB, in base64. */
const MAX_LOGO_LENGTH = 700_000;

export const brandingSchema = z.object({
  name: z.string().trim().min(1).max(100),
  colour: z.string().regex(/^#[\da-f]{6}$/i, 'it must be written like #1d4ed8'),
  /** A `data:` URL. It is only ever shown as an image, in which an SVG can run no script. */
  logo: z
    .string()
    .max(MAX_LOGO_LENGTH, 'it must be under 500 kB')
    .regex(
      /^data:image\/(png|jpeg|webp|svg\+xml);base64,[\w+/]+=*$/,
      'it must be a PNG, JPEG, WebP or SVG picture',
    )
    .nullable(),
});

/** How the event looks on kiosks and badges. */
export type Branding = z.infer<typeof brandingSchema>;

export const pinSchema = z.string().regex(/^\d{4,12}$/, 'it must be 4 to 12 digits');

export const kioskSetupSchema = z.object({
  branding: brandingSchema,
  /** What staff type to leave the kiosk. */
  pin: pinSchema,
  /** Whether the group has a provider, so that visitors can use their phones. */
  phone: z.boolean(),
});
export type KioskSetup = z.infer<typeof kioskSetupSchema>;

export const phoneLinkSchema = z.object({
  /** For the QR code. */
  url: z.string(),
  /** The kiosk's secret, with which it asks what has come of the link. */
  ticket: z.string(),
});
export type PhoneLink = z.infer<typeof phoneLinkSchema>;

/** What the server says besides a visitor's bundle, which follows it in the same parcel. */
export const admissionSchema = z.object({
  /** Shows for a while, at this kiosk alone, that the visitor has signed in there. */
  pass: z.string(),
});

export const proposalSchema = z.object({
  /** `tied` once the tie counts, and `declined` if either has said no. */
  state: z.enum(['waiting', 'tied', 'declined']),
  /** Whether each of the two has confirmed, in the order of their passes. */
  confirmed: z.tuple([z.boolean(), z.boolean()]),
});
export type Proposal = z.infer<typeof proposalSchema>;

/** A link by which each of the two can confirm through the provider, if the group has one. */
export const tieLinksSchema = z.object({ links: z.tuple([z.string(), z.string()]).nullable() });
