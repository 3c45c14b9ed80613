// Headings that no list has, read as a field and whose it is: "E-Mail Teilnehmer*in", "Order Name".
import { type Columns, findColumns, headingKey, type Role } from '../headings.js';

/** Matches any of the words in a heading's key, the longest first. */
export function anyOf(list: string, flags = ''): RegExp {
  const keys = list.split(',').map(headingKey);
  return new RegExp(keys.sort((one, other) => other.length - one.length).join('|'), flags);
}

const HOLDER = `attendee, attendees, participant, participante, guest, ticket, ticket holder, holder,
  registrant, delegate, visitor, badge, teilnehmer, teilnehmers, teilnehmerin, teilnehmerinnen,
  teilnehmende, teilnehmenden, gast, ticketinhaber, besucher, invité, titulaire, détenteur, billet,
  asistente, titular, entrada, partecipante, deelnemer, bezoeker, deltagare, deltagarens,
  deltager, deltagerens, deltaker, deltakerens, osallistuja, osallistujan, uczestnik, uczestnika, участник, участника, 参加者, 参会者, 참가자`;
const BUYER = `buyer, purchaser, order, orderer, billing, invoice, invoice address, customer, booker,
  payer, käufer, käufers, käuferin, besteller, bestellers, bestellerin, bestellung, rechnung,
  rechnungsadresse, kunde, acheteur, commande, facturation, client, comprador, pedido, cliente,
  acquirente, ordine, koper, bestelling, köpare, köparens, køber, køberens, kjøper,
  kjøperens, ostaja, ostajan, kupujący,
  kupującego, покупатель, покупателя, 購入者, 购买者, 구매자`;
const MANAGER = `manager, managers, line manager, direct manager, supervisor, supervisors, boss,
  reports to, reporting, superior, vorgesetzte, vorgesetzter, vorgesetzten, führungskraft, berichtet an,
  responsable, supérieur, hiérarchique, jefe, gerente, gestor, responsabile, leidinggevende,
  przełożonego, руководителя, 上司`;
/** Words that leave a field the row's own. */
const OWN = `employee, worker, staff, member, user, person, contact, work, business, office, primary,
  main, preferred, legal, your, address, adresse, mitarbeiter, mitarbeiterin, mitarbeiters, dienstlich,
  geschäftlich, employé, salarié, collaborateur, professionnel, professionnelle, empleado, dipendente,
  medewerker, or, oder, ou, of, the, des, der, du, de, del, della, do, da, van, la, in, d, l, s`;
const STANDING = `employment, account, membership, registration, booking, void, payment, assignment,
  participation, attendance, rsvp, current, lifecycle, hr, contract, konto, beschäftigung, anmeldung,
  anmelde, bestell, buchung, zahlung, compte, inscription, paiement, emploi, cuenta, inscripción`;

/** In this order, since "Company Name" and "First Name" have "name" in them. */
const FIELDS: [Role, RegExp][] = (
  [
    [
      'email',
      `email address, email, mail, e-mail-adresse, e-mailadres, courriel, correo electrónico, correo,
      e-post, e-postadress, sähköposti, adres e-mail, электронная почта, почта, メールアドレス, メール,
      邮箱, 电子邮件, 이메일`,
    ],
    [
      'company',
      `company name, company, organisation name, organization name, organisation, organization,
      affiliation, employer, institution, university, school, firma, unternehmen, société, entreprise, empresa, azienda, bedrijf`,
    ],
    [
      'firstName',
      `first name, given name, name given name, forename, vorname, prénom, voornaam,
      förnamn, fornavn, etunimi, imię`,
    ],
    [
      'lastName',
      `last name, family name, name family name, surname, nachname, familienname, nom de famille,
      apellidos, apellido, cognome, sobrenome, achternaam, efternamn, efternavn, etternavn, sukunimi,
      nazwisko, фамилия`,
    ],
    [
      'name',
      `full name, display name, name, nom complet, nom, nombre completo, nombre, nome, naam, namn, navn,
      nimi, imię i nazwisko, имя, фио, 氏名, 名, 姓名, 이름`,
    ],
    ['status', 'status, statut, état, estado, stato, статус, ステータス, 状态, 상태'],
  ] as const
).map(([role, words]) => [role, anyOf(words, role === 'company' ? 'g' : '')]);

const IS_HOLDER = anyOf(HOLDER);
const IS_BUYER = anyOf(BUYER);
export const IS_MANAGER = anyOf(MANAGER);
const QUALIFIERS = anyOf(`${HOLDER}, ${BUYER}, ${MANAGER}, ${OWN}`, 'g');
const STATUS_QUALIFIERS = anyOf(`${HOLDER}, ${OWN}, order, commande, pedido, ${STANDING}`, 'g');
/** "Ticket Name" and "Badge Name" may be the kind of ticket. */
const NO_PERSON =
  /^(?:ticket|billet|entrada|user|business|office|work)(?:name|nom|nombre)$|^nom(?:du|bredela|bre)(?:billet|entrada)$/;

type Whose = 'holder' | 'buyer' | 'manager' | 'own';

function parse(heading: string): { role: Role; whose: Whose } | undefined {
  const key = heading.includes('@') ? '' : headingKey(heading);
  if (NO_PERSON.test(key)) return undefined;
  for (const [role, field] of FIELDS) {
    const rest = key.replace(field, '');
    if (rest === key) continue;
    if (rest.replace(role === 'status' ? STATUS_QUALIFIERS : QUALIFIERS, '') !== '') continue;
    if (IS_MANAGER.test(rest)) return { role, whose: 'manager' };
    if (role !== 'status' && IS_BUYER.test(rest)) return { role, whose: 'buyer' };
    return { role, whose: IS_HOLDER.test(rest) ? 'holder' : 'own' };
  }
  return undefined;
}

/** The columns of an operator's table, by their headings. A holder's come before any others. */
export function describeColumns(header: string[]): Columns {
  const columns = findColumns(header);
  const listed = new Set(Object.values(columns).flat());
  const holders = new Set<number>();
  for (const [column, heading] of header.entries()) {
    const { role, whose } = parse(heading) ?? {};
    if (whose === 'holder') holders.add(column);
    if (!role || listed.has(column)) continue;
    if (whose === 'buyer') {
      if (role === 'email') columns.buyerEmail.push(column);
    } else if (whose === 'manager') {
      if (role === 'email') columns.manager.unshift(column);
    } else {
      columns[role].push(column);
      if (whose === 'holder' && role === 'email') columns.attendeeEmail.push(column);
    }
  }
  const { email, name, firstName, lastName, company } = columns;
  for (const list of [email, name, firstName, lastName, company]) {
    list.sort((one, other) => Number(holders.has(other)) - Number(holders.has(one)));
  }
  if (holders.has(firstName[0]!) && holders.has(lastName[0]!) && !holders.has(name[0]!)) {
    columns.name = [];
  }
  // Gephi's table of nodes.
  if (header.slice(0, 2).map(headingKey).join() === 'id,label') columns.name.push(1);
  return columns;
}
