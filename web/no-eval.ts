// Left alone, zod tries `new Function` at its first schema, which the page's policy reports.
import { z } from 'zod';

z.config({ jitless: true });
