import type { AppFactory } from './app.js';
import { contactCards } from './cards.js';

/** The apps that a server runs besides capability distribution. */
export const APPS: AppFactory[] = [contactCards];
