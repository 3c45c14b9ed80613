export type { AccountOverview, TieProposal, TieSummary } from '../protocol/api.js';
export type { Card, Cards } from '../protocol/card.js';
export { SoPaLError } from '../protocol/errors.js';
export type { Offer, Secret } from '../protocol/notes.js';
export type { ContactSummary, LinkedAccount, SignInOptions } from '../protocol/sign-in.js';
export type { Account } from './account.js';
export type { ClientOptions, Status } from './client.js';
export {
  type ContactEntry,
  contactSummary,
  removeContacts,
  uploadContacts,
  uploadNotice,
} from './contacts.js';
export { linkedAccounts, linkOptions, unlinkAccount } from './links.js';
export { SoPaLClient } from './node/client.js';
export {
  type BrowserOptions,
  type LoginOptions,
  linkAccount,
  signInOptions,
} from './node/login.js';
export type { JoinOptions, ProfileOptions } from './node/platform.js';
export type { Sealer } from './profile.js';
export type { Result } from './session.js';
export type { SecretInput, Share, ShareOptions } from './shares.js';
export type { ProfileStorage } from './storage.js';
