import { entra } from './entra.js';
import { facebook } from './facebook.js';
import { github } from './github.js';
import { linkedin } from './linkedin.js';
import { oidc } from './oidc.js';
import type { Source } from './source.js';

/** Every source, by the kind under which its providers are stored. */
export const SOURCES = new Map<string, Source>(
  Object.entries({ oidc, entra, github, facebook, linkedin }),
);
