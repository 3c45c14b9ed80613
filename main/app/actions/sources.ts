import { z } from 'zod';
import {
  contactSummary,
  removeContacts,
  uploadContacts,
  uploadNotice,
} from '../../../client/contacts.js';
import { linkedAccounts, linkOptions, unlinkAccount } from '../../../client/links.js';
import { linkAccount } from '../../../client/node/login.js';
import { thenSync } from '../../../device/app/actions/account.js';
import { id, nothing } from '../../../device/app/actions/inputs.js';
import type { ContactsPreview, SourceActions, TieSources } from '../../../device/contracts/app.js';
import { action, type Handlers } from '../../../device/contracts/surface.js';
import { type Contact, readContacts } from '../../../formats/contacts.js';
import { describeSkipped } from '../../../formats/findings.js';
import { SoPaLError } from '../../../protocol/errors.js';
import type { ComputerContext } from './context.js';

const SAMPLE_SIZE = 4;
const provider = z.object({ provider: id });

/** Linked accounts and address books. */
export function sourceActions(app: ComputerContext): Handlers<SourceActions> {
  let previewed: { name: string; contacts: Contact[] } | undefined;

  async function tieSources(): Promise<TieSources> {
    const { client } = app.session;
    const [{ providers }, links, contacts] = await Promise.all([
      linkOptions(client),
      linkedAccounts(client),
      contactSummary(client),
    ]);
    const linkAt = (at: string): TieSources['providers'][number]['link'] => {
      const link = links.find((each) => each.provider === at);
      return link ? { ties: link.ties, problem: link.problem?.message ?? null } : null;
    };
    return {
      providers: providers.map((each) => ({ ...each, link: linkAt(each.id) })),
      uploaded: contacts.identifiers,
    };
  }

  async function preview({ name, data }: { name: string; data: string }): Promise<ContactsPreview> {
    const { selfReportedTies } = app.session.client.status.group;
    previewed = undefined;
    const { contacts, skipped, notes } = await readContacts(Buffer.from(data, 'base64'), name);
    const usable = contacts.filter(({ identifiers }) => identifiers.length > 0);
    if (usable.length === 0) {
      throw new SoPaLError(
        'empty-file',
        `nobody in ${name} has an e-mail address or a profile link`,
      );
    }
    previewed = { name, contacts: usable };
    return {
      contacts: contacts.length,
      usable: usable.length,
      sample: usable.slice(0, SAMPLE_SIZE).map((contact) => ({
        name: contact.name,
        address: contact.emails[0] ?? 'LinkedIn profile',
      })),
      warnings: [...skipped.map((rows) => describeSkipped(rows)), ...notes],
      notice: uploadNotice(selfReportedTies),
    };
  }

  return {
    tieSources: action(nothing, tieSources),
    link: action(provider, (input) => {
      const { client } = app.session;
      return thenSync(
        app,
        app.signIn.run(input.provider, (browser) => linkAccount(client, browser)),
      );
    }),
    unlink: action(provider, (input) =>
      thenSync(app, unlinkAccount(app.session.client, input.provider)),
    ),
    previewContacts: action(z.object({ name: id, data: z.string() }), preview),
    uploadContacts: action(nothing, async () => {
      if (!previewed) throw new SoPaLError('bad-input', 'choose a contacts file first');
      await thenSync(app, uploadContacts(app.session.client, previewed.name, previewed.contacts));
      previewed = undefined;
    }),
    discardContacts: action(nothing, () => {
      previewed = undefined;
    }),
    removeContacts: action(nothing, () => thenSync(app, removeContacts(app.session.client))),
  };
}
