// What several actions take.
import { z } from 'zod';
import { tidy } from '../../../formats/identifiers.js';
import { MAX_LENGTHS } from '../../../protocol/limits.js';
import { LIMITS } from '../../contracts/app.js';

/** For an action without input. */
export const nothing = z.undefined();

export const id = z.string().min(1).max(512);

export const link = z.string().max(8192);

export const length = z
  .int()
  .min(1)
  .max(Math.max(...MAX_LENGTHS));

export const name = z
  .string()
  .max(LIMITS.name)
  .transform(tidy)
  .pipe(z.string().min(1, 'a name cannot be blank'));

export const newcomer = z.object({ name, email: z.string().max(254) });
