// What exports call their columns. Within a list, an earlier heading is preferred to a later one.
import { withoutGuard } from './csv-writer.js';
import { tidy } from './identifiers.js';

/** A heading as it is compared: lower case, without accents, spacing or a remark in brackets. */
export function headingKey(heading: string): string {
  return heading
    .slice(0, 200)
    .replace(/\[[^\]]*\]|\((?:required|optional)\)/gi, '')
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

const keys = (list: string): string[] => list.split(',').map(headingKey);

const ATTENDEE_EMAIL = `attendee email, attendee email address, participant email, guest email,
  e-mail des teilnehmers, teilnehmer-e-mail, e-mail teilnehmer, e-mail du participant`;

const HEADINGS = {
  attendeeEmail: keys(ATTENDEE_EMAIL),
  email: keys(`${ATTENDEE_EMAIL},
    work email, work email address, email work, business email, company email, employee email,
    member email, user email, primary email, primary smtp address, email, email address, mail,
    mail address, e-mail 1 - value, e-mail-adresse, mailadresse, e-mailadres, e-mailadresse, e-post,
    e-postadress, e-postadresse, sähköposti, sähköpostiosoite, adresse de messagerie, adresse e-mail,
    adresse mail, courriel, correo, correo electrónico, dirección de correo electrónico,
    dirección de correo, indirizzo e-mail, indirizzo posta elettronica, endereço de e-mail,
    adres e-mail, e-posta, электронная почта, адрес электронной почты, эл. почта, почта,
    メールアドレス, 電子メール アドレス, メール, 电子邮件地址, 电子邮件, 邮箱, 이메일,
    user principal name, upn`),
  buyerEmail: keys('buyer email, purchaser email, order email'),
  name: keys(`attendee name, name des teilnehmers, teilnehmername, name teilnehmer, nom du participant,
    display name, full name, employee name, employee full name, member name, name, anzeigename,
    vollständiger name, nom complet, nombre completo, nome completo, volledige naam, nom, nombre,
    nome, naam, namn, navn, nimi, imię i nazwisko, ad soyad, фио, имя, 氏名, 名前, 姓名, 이름, cn,
    incumbent, incumbent name, post holder, position holder`),
  firstName: keys(`attendee first name, attendee name: given name, first name, given name, forename,
    first, vorname, prénom, voornaam, förnamn, fornavn, etunimi, imię, jméno, primeiro nome, 名`),
  middleName: keys(
    'middle name, additional name, weitere vornamen, deuxième prénom, segundo nombre',
  ),
  lastName:
    keys(`attendee last name, attendee surname, attendee name: family name, last name, surname,
    family name, last, sn, nachname, familienname, nom de famille, apellidos, apellido, cognome,
    sobrenome, achternaam, efternamn, efternavn, etternavn, sukunimi, nazwisko, příjmení, фамилия, 姓`),
  id: keys(`employee id, employee number, employee no, emp id, staff id, staff number, staff no, personnel number, object guid, entry uuid, worker id,
    person id, user id, member id, unique identifier, personalnummer, matricule, id, object id,
    user principal name, upn, sam account name, username, login, uid, dn, distinguished name,
    attendee id, guest id, api id, employee, worker, person, member, members, user, node,
    mitarbeiter, mitglied, employé, empleado, attendee, participant`),
  manager: keys(`manager email, manager email address, manager mail, manager's email,
    supervisor email, line manager email, reports to email, boss email, manager upn,
    manager user principal name, e-mail vorgesetzter, vorgesetzter e-mail, e-mail des vorgesetzten,
    e-mail du responsable, e-mail du manager, supervisor eid, supervisor id, manager id,
    manager employee id, manager employee number, reports to id, parent id, manager dn, reports to,
    reporting to, manager, line manager, direct manager, reporting manager, supervisor, boss,
    manager name, manager's name, supervisor name, manager display name, vorgesetzter, vorgesetzte,
    vorgesetzte/r, führungskraft, responsable, supérieur, jefe, gerente, gestor, responsabile,
    leidinggevende, chef, esihenkilö, przełożony, руководитель, 上司`),
  team: keys(`team, team name, teams, team id, squad, group, group name, groups, équipe, equipo, equipe,
    squadra, gruppe, groupe, grupo, zespół, tiimi, команда, チーム, department, department name, dept,
    abteilung, département, departamento, reparto, afdeling, avdelning, отдел, 部署, 部门`),
  company:
    keys(`company, company name, organisation, organization, affiliation, employer, institution,
    firma, unternehmen, société, entreprise, empresa, azienda, bedrijf, företag, компания, 会社名, 公司`),
  status: keys(`attendee status, approval status, order status, registration status, rsvp, status,
    employment status, employee status, statut, estado, account enabled, enabled, active, user type,
    user account control, object class`),
  /** Columns that only an event's export has. */
  ticket: keys(`order #, order id, order code, attendee status, approval status, ticket type,
    attendee email, attendee name, buyer email, bestellnummer, order reference, ticket reference`),
  linkedIn: keys('url, profile url, linkedin, linkedin url, linkedin profile'),
};

export type Role = keyof typeof HEADINGS;

/** For each role, the columns that have it, the most telling first. */
export type Columns = Record<Role, number[]>;

export function findColumns(header: string[]): Columns {
  const found = header.map(headingKey);
  const entries = Object.entries(HEADINGS).map(([role, known]) => [
    role,
    known.map((key) => found.indexOf(key)).filter((column) => column >= 0),
  ]);
  return Object.fromEntries(entries);
}

/** What exports and people write in a cell that has no value. */
const FILLER =
  /^(?:-+|–|—|\?|#?n\/a|null|none|\(none\)|\(blank\)|#[a-z/0]{3,5}[!?]|info requested)$/i;

/** The tidied text of a cell, or an empty string for a filler such as "N/A". */
export function cellText(cells: string[], column: number | undefined): string {
  const text = tidy(withoutGuard(cells[column ?? -1] ?? ''));
  if (FILLER.test(text) || text === 'NaN') return '';
  // csvde writes text beyond ASCII as the hex of its UTF-8.
  const hex = /^X'((?:[\da-f]{2})+)'$/i.exec(text)?.[1];
  return hex ? tidy(Buffer.from(hex, 'hex').toString()) : text;
}

/** The text of the first of `columns` that has any. */
export function firstText(cells: string[], columns: number[]): string {
  for (const column of columns) {
    const text = cellText(cells, column);
    if (text !== '') return text;
  }
  return '';
}

/** A row's name, whole or from its parts. */
export function nameIn(cells: string[], columns: Columns): string {
  const whole = firstText(cells, columns.name);
  const [hasFirst, hasLast] = [columns.firstName.length > 0, columns.lastName.length > 0];
  if (!hasFirst && !hasLast) return whole;
  const first = firstText(cells, columns.firstName);
  const last = firstText(cells, columns.lastName);
  const parts = [first, firstText(cells, columns.middleName), last];
  if (whole !== '') {
    // Beside "Prénom" alone, "Nom" is the last name; beside "Apellidos", "Nombre" is the first.
    const isPart = hasFirst !== hasLast && !` ${whole} `.includes(` ${first || last} `);
    if (!isPart) return whole;
    parts[hasFirst ? 2 : 0] = whole;
  }
  return parts.filter(Boolean).join(' ');
}

/** The row of `head`, from 0, that scores highest as a header, or -1 if none scores at all. */
export function bestHeader(head: string[][], score: (cells: string[]) => number): number {
  const scores = head.map(score);
  const best = Math.max(0, ...scores);
  return best > 0 ? scores.indexOf(best) : -1;
}

/** Tells a header that is repeated further down, as when two exports are pasted together. */
export function repeatsHeader(header: string[]): (cells: string[]) => boolean {
  const plain = (cell = ''): string => tidy(cell).toLowerCase();
  const headings = header.map(plain);
  return (cells) =>
    headings.length > 0 && headings.every((heading, column) => heading === plain(cells[column]));
}
