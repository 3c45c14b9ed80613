// What a table of the console's calls is made from.
import { z } from 'zod';
import type { Store } from '../db/store.js';
import type { Replica } from '../graph/replica.js';
import type { Context } from '../http/context.js';
import type { Postman } from '../phones/mail/postman.js';
import type { Operator } from './action-log.js';

/** The running server, for calls that ask after its own state. */
export type Served = Context & { postman: Postman };

export interface Call<Input, Output> {
  input: z.ZodType<Input>;
  run(input: Input, store: Store, by: Operator, replica: Replica, server: Served): Promise<Output>;
}

export function call<Input, Output>(
  input: z.ZodType<Input>,
  run: Call<Input, Output>['run'],
): Call<Input, Output> {
  return { input, run };
}

/** Any object: the function that stores it checks its fields. */
export function checkedLater<T>(): z.ZodType<T> {
  return z.looseObject({}) as z.ZodType as z.ZodType<T>;
}

export const text = z.string().max(1000);
export const nothing = z.object({});
export const one = z.object({ id: text });
