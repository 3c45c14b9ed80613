import { z } from 'zod';

/** The answer to `GET /v1/news`, from which a device tells whether it has anything to fetch. */
export const newsSchema = z.object({
  /** The ETag that each app's download would have. Signed sets change only with the bundle. */
  etags: z.record(z.string(), z.string()),
  /** Whether a tie proposed at a kiosk may be waiting. */
  proposals: z.boolean(),
  /** The first address that invites name, where a phone finds the app. */
  page: z.string(),
  /** The server's clock, in milliseconds. */
  now: z.number(),
});

export type News = z.infer<typeof newsSchema>;
