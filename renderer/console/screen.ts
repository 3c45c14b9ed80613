import type { Answer } from './api.js';

export type Screen =
  | 'overview'
  | 'import'
  | 'directory'
  | 'people'
  | 'providers'
  | 'phones'
  | 'kiosks'
  | 'badges'
  | 'coverage'
  | 'log'
  | 'settings';

export interface ScreenProps {
  summary: Answer<'summary'>;
  /** Fetches `summary` again. */
  refresh(): Promise<void>;
  /** The ID of the one person whom the screen is about. It stays out of the browser's history. */
  about?: string;
  go(screen: Screen, about?: string): void;
}
