// Settings at rest, a provider's or a directory's: the secrets sealed, and the rest readable.
import type { z } from 'zod';
import type { GroupSecret } from '../../protocol/capabilities.js';
import { SoPaLError } from '../../protocol/errors.js';
import { seal, unseal } from './seal.js';
import { type Field, fieldsOf, isBlank, type SettingValue } from './sources/settings.js';

export type Settings = Record<string, SettingValue | undefined>;

export interface SettingsRow {
  settings: string;
  secrets: string;
}

export class StoredSettings {
  /** @param place Whose they are. Secrets open for no other. */
  constructor(
    private readonly secret: GroupSecret,
    private readonly place: string,
    private readonly schema: z.ZodObject,
  ) {}

  /** @throws {SoPaLError} `sealed`. */
  open(row: SettingsRow): Settings {
    return { ...JSON.parse(row.settings), ...unseal<object>(this.secret, this.place, row.secrets) };
  }

  /** All but the secrets, and which of those are set. */
  show(row: SettingsRow): { settings: Record<string, SettingValue>; secretsSet: string[] } {
    const settings = JSON.parse(row.settings) as Record<string, SettingValue>;
    return { settings, secretsSet: this.#names('secret').filter((name) => !(name in settings)) };
  }

  /**
   * Lays `input` over what is stored. A blank value is reset, but a blank secret is kept.
   * `moved` says that the settings now stand for another address or application.
   * @throws {SoPaLError} `bad-setting`.
   */
  overlay<Checked extends Settings>(
    row: SettingsRow | undefined,
    input: Record<string, unknown>,
    check: (given: Record<string, unknown>) => Checked,
  ): { settings: Checked; moved: boolean } {
    if (!row) return { settings: check(input), moved: false };
    const { settings: stored, secretsSet } = this.show(row);
    const given = { ...stored, ...input };
    const kept = secretsSet.filter((name) => isBlank(given[name]));
    for (const name of kept) given[name] = this.open(row)[name];
    const settings = check(given);
    const moved = [...this.#names('url'), 'clientId'].some(
      (name) => settings[name] !== stored[name],
    );
    // Otherwise a stored secret could be read, by having it sent somewhere else.
    if (moved && kept.length > 0) {
      const message = `the setting ${kept[0]} is needed again when an address or the client changes`;
      throw new SoPaLError('bad-setting', message);
    }
    return { settings, moved };
  }

  toRow(settings: Settings): SettingsRow {
    const open = { ...settings };
    const hidden: Settings = {};
    for (const name of this.#names('secret').filter((one) => open[one])) {
      hidden[name] = open[name];
      delete open[name];
    }
    return { settings: JSON.stringify(open), secrets: seal(this.secret, this.place, hidden) };
  }

  #names(type: Field['type']): string[] {
    return fieldsOf(this.schema).flatMap((field) => (field.type === type ? [field.name] : []));
  }
}
