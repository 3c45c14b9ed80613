import { expect } from 'vitest';

/** Matches one of our errors, in `toThrow`, `toEqual` and `toMatchObject` alike. */
export const withCode = (code) => expect.objectContaining({ name: 'SoPaLError', code });
