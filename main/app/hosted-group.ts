import type { Newcomer } from '../../device/contracts/app.js';
import { parseEmail, tidy } from '../../formats/identifiers.js';
import { codeOf, SoPaLError } from '../../protocol/errors.js';
import { formatLink, parseInvite } from '../../protocol/invite.js';
import { createConsoleLink } from '../../server/console/sessions.js';
import type { Store } from '../../server/db/store.js';
import { addressOf, DEFAULT_PORT } from '../../server/group/address.js';
import { addPerson } from '../../server/group/identifiers.js';
import { createInvites } from '../../server/group/invites.js';
import { findPerson, requirePerson } from '../../server/group/people.js';
import { updateSettings } from '../../server/group/settings.js';
import { addTie, sourceNumber, tieOf } from '../../server/group/ties.js';
import { openGroup } from '../../server/open.js';
import { type LaunchServer, type ServerPlace, Supervisor } from './supervisor.js';

/** The source under which the host's own acquaintances are listed. */
const INVITES_SOURCE = 'the host’s invites';

/** The address if there is one, as the operator's files will know the person by it. */
export function idOf({ name, email }: Newcomer): string {
  const id = email.trim() === '' ? tidy(name) : parseEmail(email);
  if (id === null) throw new SoPaLError('bad-input', 'that is not an e-mail address');
  return id;
}

/** A group whose server runs on this computer. Its data is reached as `admin` commands reach it. */
export class HostedGroup {
  readonly server: Supervisor;

  constructor(launch: LaunchServer, place: Omit<ServerPlace, 'port'>, port: number | null) {
    this.server = new Supervisor(launch, { ...place, port: port ?? DEFAULT_PORT });
  }

  /** Starts the server on its port or, where no invite names that yet, on any that is free. */
  async startFresh(mayMove: boolean): Promise<void> {
    try {
      await this.server.start();
    } catch (error) {
      if (!mayMove || codeOf(error) !== 'cannot-listen') throw error;
      this.server.place.port = 0;
      await this.server.start();
    }
  }

  /** Names the group and adds its host. Their invite leads over loopback, which never changes. */
  found(group: string, host: Newcomer): Promise<string> {
    return this.#withStore(async (store) => {
      await store.write(async (writer) => {
        await updateSettings(writer, { name: group, maxLength: 'auto' });
        await addPerson(writer, idOf(host), host.name);
      });
      const [link] = await createInvites(store, [idOf(host)]);
      return formatLink({ ...parseInvite(link!), urls: [this.#localUrl] });
    });
  }

  /** Adds a person, tied to the one with the ID `tiedTo` if given, and returns their invite. */
  invite(newcomer: Newcomer, tiedTo: string | null): Promise<string> {
    const id = idOf(newcomer);
    return this.#withStore(async (store) => {
      await store.write(async (writer) => {
        // The invite would let a namesake in as that member.
        if (!id.includes('@') && (await findPerson(writer.db, id))?.joined_at) {
          const advice =
            'add an e-mail address for a namesake, or invite them again in the console';
          throw new SoPaLError(
            'already-joined',
            `someone of that name has joined already: ${advice}`,
          );
        }
        const person = await addPerson(writer, id, newcomer.name);
        if (tiedTo === null) return;
        const tie = tieOf(person, (await requirePerson(writer.db, tiedTo)).no);
        await addTie(writer, tie, await sourceNumber(writer, 'file', INVITES_SOURCE));
      });
      return (await createInvites(store, [id]))[0]!;
    });
  }

  /** A link that signs `name` in to the console once, and the pin of the server's certificate. */
  consoleLink(name: string): Promise<{ url: string; pin: string | null }> {
    return this.#withStore(async (store) => ({
      url: await createConsoleLink(store, { url: this.#localUrl, name: tidy(name).slice(0, 80) }),
      pin: (await addressOf(store)).pin,
    }));
  }

  get #localUrl(): string {
    return `https://127.0.0.1:${this.server.place.port}`;
  }

  async #withStore<T>(use: (store: Store) => Promise<T>): Promise<T> {
    const store = await openGroup({ dataDir: this.server.place.dataDir });
    try {
      return await use(store);
    } finally {
      await store.close();
    }
  }
}
