// A programme: a row for each talk with all its speakers, or a row for each speaker.
import { SoPaLError } from '../../protocol/errors.js';
import { Bylines } from '../authors.js';
import { badRow, quote } from '../findings.js';
import { bestHeader, cellText, firstText, headingKey, nameIn } from '../headings.js';
import { findEmails, tidy } from '../identifiers.js';
import { checkDecoded, isBlank, overflow, type Table } from '../table.js';
import type { TalkLayout } from './layout.js';
import { type People, shortened } from './people.js';
import { describeColumns } from './phrases.js';
import { eachEntry } from './scan.js';
import { isPlaceholder } from './shared.js';
import { StatusCheck } from './status.js';

const WHO =
  '(?:co)?(?:speaker|presenter|author|panell?ist|moderator|lecturer|facilitator|referent(?:in|inn?en|en)?|vortragender?|sprecher(?:in|innen)?|autor(?:in|innen|en|es)?|intervenante?|orateur|auteur|ponente|relator[ei]|spreker)s?';
const FIELD = '(?:(?:full)?names?|e?mails?(?:address(?:es)?)?)?';
const SPEAKER = new RegExp(
  `^(?:additional|other|primary|main|first|second|third)?${WHO}\\d*${FIELD}\\d*$`,
);
const SPEAKER_PART = new RegExp(`^${WHO}(?=(?:first|last|given|family|sur)name$)`);
const TALK =
  /^(?:talk|paper|proposal|submission|presentation|lecture|vortrag|beitrag|charla)s?(?:id|code|title|titel|name)?$|^session(?:title|name)$/;
/** Only beside a column of speakers do these mean a talk. */
const PERHAPS_TALK = /^(?:workshop|panel|title|titel|titre|titulo|titolo|topic|thema|tema|sujet)$/;
/** These may hold several talks. */
const SESSION = /^(?:sessions?(?:id)?|event(?:name|title)?|activity|slot|veranstaltung)$/;
/** Two talks may have one title. */
const OCCASION = /^(?:date|day|start(?:s?at|time)?|time|datum|tag|room|raum)$/;
const FLAG = /^(?:yes|no|y|n|true|false|x|0|1|ja|nein|oui|non|)$/i;

export function speakerColumns(header: string[]): number[] {
  return header.flatMap((text, at) =>
    !text.includes('@') && SPEAKER.test(headingKey(text)) ? at : [],
  );
}

function columnsOf(
  header: string[],
  rows: string[][],
): Pick<TalkLayout, 'talk' | 'speakers'> | undefined {
  const keys = header.map((heading) => (heading.includes('@') ? '' : headingKey(heading)));
  const where = (pattern: RegExp): number[] =>
    [...keys.keys()].filter((at) => pattern.test(keys[at]!));
  const speakers = speakerColumns(header).filter(
    (column) => rows.length === 0 || !rows.every((cells) => FLAG.test(cellText(cells, column))),
  );
  const roles = describeColumns(
    header.map((heading) => headingKey(heading).replace(SPEAKER_PART, '')),
  );
  const hasParts = where(SPEAKER_PART).length > 0;
  const hasOwn = roles.email.length + roles.name.length + roles.lastName.length > 0;
  if (roles.manager.length + roles.ticket.length > 0) return undefined;
  // After one speaker and beside their company, "Title" is that of their job.
  const isJob = (column: number): boolean =>
    keys[column]!.startsWith('tit') &&
    roles.company.length > 0 &&
    speakers.length < 2 &&
    column > (speakers[0] ?? where(SPEAKER_PART)[0]!) &&
    !keys[speakers[0]!]?.endsWith('s');
  const vague = [...where(PERHAPS_TALK).filter((at) => !isJob(at)), ...where(SESSION)];
  const [title] = [...where(TALK), ...(speakers.length > 0 || hasParts ? vague : [])];
  if (title === undefined) {
    const isList = (cells: string[]): boolean => speakersIn(cells[speakers[0]!] ?? '').length > 1;
    return !hasOwn && speakers.length === 1 && rows.some(isList)
      ? { talk: [], speakers }
      : undefined;
  }
  if (speakers.length === 0 && !hasOwn) return undefined;
  return { talk: [title, ...where(OCCASION)], speakers: hasParts ? [] : speakers };
}

export function findTalkLayout(head: string[][]): TalkLayout | undefined {
  const found = head.slice(0, 10).map((cells, at) =>
    columnsOf(
      cells,
      head.slice(at + 1).filter((row) => !isBlank(row)),
    ),
  );
  const at = bestHeader(head, (cells) => Number(found[head.indexOf(cells)] !== undefined));
  return at < 0
    ? undefined
    : { kind: 'talk-list', after: at + 1, header: head[at]!, ...found[at]! };
}

/** @throws {SoPaLError} `unknown-columns` for a header with one column of speakers, which is no tie. */
export function refuseSpeakers(header: string[], row: number): void {
  if (speakerColumns(header).length !== 1 || header.some((text) => /\d/.test(text))) return;
  const problem = 'has speakers but no known talk; name it with --talk-column';
  throw new SoPaLError('unknown-columns', `row ${row}, ${quote(header.join(', '))}, ${problem}`);
}

interface Speaker {
  name: string;
  email?: string;
}

/** Spanish "y" also joins two surnames, so these need a whole name on each side. */
const BETWEEN =
  /[|&+](?![^\s<]*@)|[\n;|]|\s(?:and|und|et|with|\/)\s|(?<=\S \S+)\s(?:y|e|en|och|og)\s(?=[^\s,]+ \S)/;

/** Commas part people only where each part is a whole name: "King, Ada" is one. */
function speakersIn(cell: string): Speaker[] {
  const bare = cell.replace(/\([^()@]*\)/g, '');
  return bare.split(BETWEEN).flatMap((piece) => {
    const parts = piece
      .split(',')
      .map(tidy)
      .filter((part) => part !== '' && !/^(?:jr|sr|ph\.?d)\.?$/i.test(part));
    const isList = parts.length > 2 || parts.every((part) => /[ @]/.test(part));
    return (isList ? parts : [parts.join(', ')]).flatMap((text) => {
      const [email] = findEmails(text);
      const name = cellText([text.replace(/[<(]?[^\s<(]*@\S*/g, '').replaceAll('"', '')], 0);
      return email || (name !== '' && !isPlaceholder(name)) ? { name, email } : [];
    });
  });
}

/** Names and addresses in columns of their own belong together, in their order. */
function paired(speakers: Speaker[]): Speaker[] {
  const names = speakers.filter(({ email }) => !email);
  const addresses = speakers.filter(({ name }) => name === '');
  if (names.length !== addresses.length) return speakers;
  const whole = speakers.filter(({ name, email }) => name !== '' && email);
  return [...whole, ...names.map(({ name }, at) => ({ name, email: addresses[at]!.email }))];
}

/** Speakers who have an address become people. Those with only a name are matched as authors are. */
export async function readTalks(table: Table, layout: TalkLayout, people: People): Promise<void> {
  const { header, talk, speakers } = layout;
  const { findings } = people;
  const own = describeColumns(
    header.map((heading) => headingKey(heading).replace(SPEAKER_PART, '')),
  );
  const columns = speakers.length > 0 ? [...new Set([...speakers, ...own.email])] : [];
  const addresses = [...own.email, ...speakerColumns(header)];
  own.status.push(
    ...header.flatMap((text, at) =>
      /^(?:proposal|submission|talk|session|speaker)?stat(?:e|us)$/.test(headingKey(text))
        ? at
        : [],
    ),
  );
  const status = new StatusCheck(header, own);
  // "Speaker 2" and "Speaker 2 e-mail" are one person.
  const slots = [...new Set(columns.map(slotOf))];
  function slotOf(column: number): string {
    const key = headingKey(header[column] ?? '');
    return (
      /[2-9]/.exec(key)?.[0] ??
      /^(?:co(?!rr|urr|ntact)|additional|other|second|third)/.exec(key)?.[0] ??
      ''
    );
  }
  const talks = new Map<string, { title: string; names: string[] }>();

  await eachEntry(table, { ...layout, plain: false }, (cells, row) => {
    const problem = overflow(table, header, cells);
    if (problem) throw badRow(row, problem);
    if (status.reasonFor(cells)) return findings.skip('not on the programme', row);
    const found =
      columns.length > 0
        ? slots.flatMap((slot) =>
            paired(
              columns
                .filter((at) => slotOf(at) === slot)
                .flatMap((at) => speakersIn(cells[at] ?? '')),
            ),
          )
        : [{ name: nameIn(cells, own), email: findEmails(firstText(cells, addresses))[0] }];
    const named = found.filter(({ name, email }) => email || (name !== '' && !isPlaceholder(name)));
    if (named.length === 0) return findings.skip('names no speaker', row);
    const title = cellText(cells, talk[0]);
    // Rows that list several speakers are whole talks, whatever they are called.
    const isWhole = title === '' || isPlaceholder(title) || named.length > 1;
    const key = isWhole
      ? `\n${row}`
      : talk.map((at) => cellText(cells, at).toLowerCase()).join('\n');
    if (!talks.has(key)) talks.set(key, { title: title || `of row ${row}`, names: [] });
    for (const { name, email } of named) {
      checkDecoded(name, row, findings);
      if (email) people.name(people.add(email, row), name);
      talks.get(key)!.names.push(email ?? shortened(name));
    }
  });
  status.noteUnknown(findings);
  const bylines = new Bylines(findings);
  people.bylines = bylines;
  for (const { title, names } of talks.values())
    bylines.addWork(names, () => `the talk ${quote(title)}`);
}
