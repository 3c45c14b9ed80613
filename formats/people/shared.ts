// A value that many rows share, such as a team's mailbox or "Vacant", identifies nobody.
import { counted, type Findings, quote } from '../findings.js';
import { cellText, headingKey, nameIn } from '../headings.js';
import { parseEmail } from '../identifiers.js';
import { nameWords } from '../names.js';
import { TextList, TextSet } from '../text-list.js';
import type { RosterLayout } from './layout.js';
import type { Scan } from './scan.js';
import { StatusCheck } from './status.js';

/** Two names with one address are as likely one person spelt twice, or a parent and a child. */
const MANY = 3;
/** More rows than one person has managers. */
const MANY_ROWS = 4;
/** No real name is that of a fifth of a roster. */
const COMMON = { rows: 20, share: 0.2 };

const PLACEHOLDER =
  /^(?:n[/.] ?[da]\.?|k\. ?a\.|n\. ?n\.|x{2,}|\?+|tb[acdh]|(?:to be|not) (?:announced|confirmed|determined|hired|disclosed|applicable|available|assigned)|(?:position |post |poste )?(?:vacant|vacante|vakant|vacancy|vacature)(?: position| post| role| \d+| ?[-(].*)?|open (?:position|role|post)|unfilled|unassigned|eliminated|(?:name )?(?:redacted|withheld)|undisclosed|unknown|anonymous|no ?one|nobody|no manager|unbesetzt|nicht besetzt|offen|unbekannt|à pourvoir|inconnu)$/i;

/** Whether `text` stands where a person would, and says that there is none to name. */
export function isPlaceholder(text: string): boolean {
  return text.length < 60 && PLACEHOLDER.test(text.replace(/^[[(<](.*)[\])>]$/, '$1'));
}

/** Who has each value of one column. Only for a value that recurs is more than the first kept. */
class Holders {
  readonly #values = new TextSet();
  readonly #first = new TextList();
  readonly several = new Map<string, Set<string>>();

  add(value: string, holder: string): void {
    if (value === '') return;
    const at = this.#values.push(value);
    if (at === this.#first.length) this.#first.push(holder);
    else if (this.several.has(value)) this.several.get(value)!.add(holder);
    else if (this.#first.at(at) !== holder)
      this.several.set(value, new Set([this.#first.at(at), holder]));
  }
}

/** Whether an address is made of this name, as `ada.king@` and `aking@` are. */
function isNamedAfter(address: string, name: string): boolean {
  const words = nameWords(name);
  const [first = '', last = ''] = [words[0], words.at(-1)];
  const forms = [first, first + last, last + first, first.slice(0, 1) + last];
  return name !== '' && forms.includes(headingKey(address.split('@')[0]!));
}

export class SharedValues {
  /** Each with the name of the one person whose own it is nonetheless, if any. */
  readonly #addresses = new Map<string, string | undefined>();
  readonly #ids = new Set<string>();
  readonly #names = new Set<string>();

  static async find(scan: Scan, layout: RosterLayout, findings: Findings): Promise<SharedValues> {
    const { kind, header, columns } = layout;
    const status = new StatusCheck(header, columns);
    const [addresses, ids, names] = [new Holders(), new Holders(), new Holders()];
    // Elsewhere an ID may be a ticket's, or the row's.
    const idsDiffer = kind === 'org-chart' || layout.key?.scope.trust === 'strong';
    const mailboxes = [...columns.email, ...columns.buyerEmail];
    let rows = 0;
    await scan(layout, (cells) => {
      if (status.reasonFor(cells)) return;
      rows++;
      const written = nameIn(cells, columns).toLowerCase();
      const name = isPlaceholder(written) ? '' : written;
      const id = idsDiffer ? cellText(cells, columns.id[0]) : '';
      let address: string | null = null;
      for (const column of mailboxes) address ??= parseEmail(cellText(cells, column));
      const isPost = kind === 'org-chart' && name === '' && written !== '';
      addresses.add(address ?? '', `${name}\n${id || (isPost ? rows : '')}`);
      ids.add(cellText(cells, columns.id[0]), name || (address ?? ''));
      names.add(name, id || address || (kind === 'org-chart' ? `\n${rows}` : ''));
    });

    const shared = new SharedValues();
    const note = (value: string, holders: number): void =>
      findings.note(
        `${quote(value)} is shared by ${counted(holders, 'row')}, so it identifies nobody`,
        'shared values',
      );
    for (const [address, holders] of addresses.several) {
      const pairs = [...holders].map((holder) => holder.split('\n') as [string, string]);
      const people = new Set(pairs.map(([name, id]) => name || id).filter(Boolean));
      const haveIds = new Set(pairs.map(([, id]) => id).filter(Boolean)).size > 1;
      const words = [...people].flatMap((name) => [...new Set(nameWords(name))]);
      const areStrangers = kind === 'org-chart' && new Set(words).size === words.length;
      if (people.size < (haveIds || areStrangers ? 2 : MANY)) continue;
      const owners = [...people].filter((name) => isNamedAfter(address, name));
      shared.#addresses.set(address, owners.length === 1 ? owners[0] : undefined);
      if (owners.length !== 1) note(address, holders.size);
    }
    for (const [id, holders] of ids.several) {
      if (holders.size < MANY || layout.idFirst) continue;
      shared.#ids.add(id);
      note(id, holders.size);
    }
    for (const [name, holders] of names.several) {
      const bare = [...holders].filter((holder) => holder.startsWith('\n')).length;
      if (bare < MANY_ROWS && holders.size < Math.max(COMMON.rows, rows * COMMON.share)) continue;
      shared.#names.add(name);
      note(name, holders.size);
    }
    return shared;
  }

  hasAddress(address: string, name = ''): boolean {
    return this.#addresses.has(address) && this.#addresses.get(address) !== name.toLowerCase();
  }

  hasId(id: string): boolean {
    return this.#ids.has(id) || isPlaceholder(id);
  }

  hasName(name: string): boolean {
    return (this.#names.size > 0 && this.#names.has(name.toLowerCase())) || isPlaceholder(name);
  }

  /** Whether a manager's cell holds any such value. */
  has(text: string): boolean {
    const address = parseEmail(text);
    if (address) return this.#addresses.has(address) && !this.#addresses.get(address);
    return this.hasName(text) || this.#ids.has(text);
  }
}
