import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { readContacts } from '../../formats/contacts.js';
import { needData } from '../support/needs.js';
import { fullName, saving } from './read.js';

const open = (content) => readContacts(Buffer.from(content), 'book');
const entries = async (content) =>
  (await open(content)).contacts.map(({ name, emails }) => [name, ...emails]);
const card = (...lines) => ['BEGIN:VCARD', ...lines, 'END:VCARD', ''].join('\r\n');
const address = fc.stringMatching(/^[a-z][a-z0-9.+_-]{0,9}[a-z]@[a-z]{1,8}\.org$/);
const book = fc.array(fc.tuple(fullName, fc.uniqueArray(address, { maxLength: 3 })), {
  minLength: 1,
});

describe('vCard', () => {
  const at = (domain, ...names) => names.map((name) => `${name}@${domain}`);
  const DOE = 'john.doe@ibm.com';
  const EXPORTS = {
    John_Doe_ANDROID: [
      [null, 'john.doe@company.com'],
      [null, 'jane.doe@company.com'],
      ['Ñ Ñ Ñ Ñ Ñ'],
      ['Ñ Ñ Ñ Ñ Ñ Ñ Ñ Ñ Ñ Ñ Ñ'],
      ['Ñ Ñ Ñ Ñ', 'bob@company.com'],
      ['ÑÑÑÑ', 'henry@company.com'],
    ],
    John_Doe_BLACK_BERRY: [['John Doe']],
    John_Doe_EVOLUTION: [['Mr. John Richter, James Doe Sr.', DOE]],
    John_Doe_GMAIL: [['Mr. John Richter, James Doe Sr.', DOE]],
    John_Doe_IPHONE: [['Mr. John Richter James Doe Sr.', DOE]],
    John_Doe_LOTUS_NOTES: [['Mr. Doe John I Johny', DOE, 'billy_bob@gmail.com']],
    John_Doe_MAC_ADDRESS_BOOK: [['Mr. John Richter,James Doe Sr.', DOE]],
    John_Doe_MS_OUTLOOK: [['Mr. John Richter James Doe Sr.', 'john.doe@ibm.cm']],
    fullcontact: [
      [
        'Prefix FirstName MiddleName LastName Suffix',
        ...at('example.com', 'home', 'work', 'school', 'other', 'custom'),
      ],
    ],
    'gmail-list': [
      ['Arnold Smith', 'asmithk@gmail.com'],
      ['Chris Beatle', 'chrisy55d@yahoo.com'],
      ['Doug White', 'dwhite@gmail.com'],
    ],
    'gmail-single': [['Greg Dartmouth', 'gdartmouth@hotmail.com']],
    'gmail-single2': [
      [
        'VCard Test',
        ...at('example.com', 'email', 'homeemail', 'workemail', 'otheremail', 'customcategory'),
      ],
    ],
    'outlook-2003': [['John Doe III', 'jdoe@hotmail.com']],
    'thunderbird-MoreFunctionsForAddressBook-extension': [
      [
        'John Doe',
        'doe.john@hotmail.com',
        ...at('company.com', ...['', 1, 2, 3].map((n) => `additional-email${n}`)),
      ],
    ],
  };

  test("reads every one of ez-vcard's sample exports", async (context) => {
    const folder = needData(context, 'contacts');
    const found = {};
    for (const name of readdirSync(folder).filter((one) => one.endsWith('.vcf'))) {
      found[name.slice(0, -4)] = await entries(readFileSync(join(folder, name)));
    }
    expect(found).toEqual(EXPORTS);
  });

  test.for([
    ['a name in parts', card('N:King;Ada;Mary,Jo;Dr.;'), [['Ada Mary Jo King']]],
    ['an empty card', card('VERSION:4.0', 'FN:'), [[null]]],
    ['a colon in a parameter', card('email;X-L="a:b":mailto:A@x.org'), [[null, 'a@x.org']]],
    ['an encoded address', card('EMAIL;QUOTED-PRINTABLE:a=40x=', '.org'), [[null, 'a@x.org']]],
    ['a padded fold', card('EMAIL:a@x ', ' .org '), [[null, 'a@x.org']]],
    ['a photo that ends in =', card('PHOTO;ENCODING=b:AA==', 'FN:Ada'), [['Ada']]],
    ['a note like a property', card('NOTE;QUOTED-PRINTABLE:a=', 'EMAIL:no@x.org'), [[null]]],
    ['an agent', card('AGENT:', card('FN:Bob', 'EMAIL:b@x.org'), 'FN:Ada'), [['Ada']]],
    ['two files joined', `\ufeff${card('FN:Zoë')}\ufeff${card('FN:Bob')}`, [['Zoë'], ['Bob']]],
    ['a declared charset', iconv.encode(card('FN;CHARSET=KOI8-R:Я'), 'koi8-r'), [['Я']]],
    ['an undeclared one', iconv.encode(card('FN:Łukasz Żak'), 'cp1250'), [['Łukasz Żak']]],
    ['UTF-16', iconv.encode(card('FN:Zoë'), 'utf-16be', { addBOM: true }), [['Zoë']]],
    ['UTF-16 without a mark', iconv.encode(card('FN:Zoë'), 'utf-16le'), [['Zoë']]],
  ])('reads %s', async ([, content, expected]) => {
    expect(await entries(content)).toEqual(expected);
  });

  test('says which card is cut short or has a bad address, and finds LinkedIn profiles', async () => {
    const first = card('URL:https\\://www.linkedin.com/in/Ada-King/', 'EMAIL:none');
    const { contacts, notes } = await open(`${first}BEGIN:VCARD\r\nFN:Bob`);
    expect(contacts.map(({ identifiers }) => identifiers)).toEqual([['linkedin:ada-king'], []]);
    expect(notes).toEqual([
      'card 2 has no end, so it may be cut short',
      'card 1: "none" is not an e-mail address',
    ]);
  });

  test('reads any book, folded at any byte or quoted-printable', async () => {
    const style = fc.tuple(
      fc.integer({ min: 1, max: 75 }),
      fc.boolean(),
      fc.constantFrom('\n', '\r\n', '\r\r\n'),
    );
    const property = fc.asyncProperty(book, style, async (people, [width, isOld, end]) => {
      const line = (name, value) => {
        const bytes = Buffer.from(value.replace(/[,;\\]/g, '\\$&'));
        const runs = (text, unit) => text.match(new RegExp(`[^]{1,${width * unit}}`, 'g'));
        if (!isOld)
          return runs(`item1.${name};type=pref:${bytes.toString('latin1')}`, 1).join(`${end} `);
        const hex = bytes.toString('hex').toUpperCase().replace(/../g, '=$&');
        return `${name};CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:${runs(hex, 3).join(`=${end}`)}`;
      };
      const lines = people.flatMap(([name, emails]) => [
        'BEGIN:VCARD',
        line('FN', name),
        ...emails.map((email) => line('EMAIL', email.toUpperCase())),
        'END:VCARD',
      ]);
      expect(await entries(Buffer.from(lines.join(end), 'latin1'))).toEqual(
        people.map((one) => one.flat()),
      );
    });
    await fc.assert(property, { seed: 10, numRuns: 200 });
  });
});

describe('tables', () => {
  test("LinkedIn's connections, below their preamble", async () => {
    const file = await open(`Notes:
"When exporting your connection data, you may notice that some of the email addresses are missing."

First Name,Last Name,URL,Email Address,Company,Position,Connected On
Ada,King,https://www.linkedin.com/in/Ada-King,,"Example, Inc.",Engineer,05 Mar 2024
,,,,,,11 Jan 2019
Zoë,"Ray, PhD",de.linkedin.com/in/zo%C3%AB-ray/?trk=x,Zoe@X.org,,,06 Mar 2024
`);
    expect(file).toEqual({
      format: 'linkedin',
      contacts: [
        { name: 'Ada King', emails: [], identifiers: ['linkedin:ada-king'] },
        {
          name: 'Zoë Ray, PhD',
          emails: ['zoe@x.org'],
          identifiers: ['email:zoe@x.org', 'linkedin:zoë-ray'],
        },
      ],
      skipped: [{ reason: 'no name and no address', count: 1, rows: [6] }],
      notes: [],
    });
  });

  test.for([
    ['older LinkedIn', 'First Name,Last Name,Email Address,Connected On\nAda,King,a@x.org,1 May'],
    [
      'German LinkedIn',
      'Vorname,Nachname,URL,E-Mail-Adresse,Verbunden am\nAda,King,,a@x.org,1. Mai',
    ],
    [
      'old Google',
      'Name,Given Name,Family Name,E-mail 1 - Type,E-mail 1 - Value\nAda King,Ada,King,* Home,a@x.org',
    ],
    [
      'new Google',
      'First Name,Middle Name,Last Name,Notes,E-mail 1 - Label,E-mail 1 - Value\nAda,,King,"ask\nb@x.org",*,a@x.org ::: A@x.org',
    ],
    [
      'Exchange',
      'First Name,Last Name,E-mail Address,E-mail Type,E-mail Display Name\nAda,King,/o=ExchangeLabs/cn=Recipients/cn=ada,EX,Ada King (a@x.org)',
    ],
    [
      'a stale display name',
      'Name,E-mail 2 Address,E-mail 2 Display Name\nAda King,a@x.org,Ada (old@x.org)',
    ],
    [
      'German Outlook',
      'Vorname;Nachname;E-Mail-Adresse;E-Mail 2: Adresse;E-Mail 2: Angezeigter Name\nAda;King;;/o=X;Ada (a@x.org)',
    ],
    [
      'French Outlook',
      "Prénom,Nom,Adresse de messagerie,Type de messagerie,Nom complet de l'adresse de messagerie\nAda,King,a@x.org,SMTP,Ada",
    ],
    [
      'Thunderbird',
      'First Name,Last Name,Display Name,Primary Email,Secondary Email\n,,Ada King,,a@x.org',
    ],
    ['an unknown heading', 'Name,Write to\nAda King,a@x.org'],
  ])('%s', async ([, text]) => {
    expect(await entries(text)).toEqual([['Ada King', 'a@x.org']]);
  });

  test('give an entry for a row without a name or an address, as for a card', async () => {
    expect(await entries('First Name,Phone 1 - Value\nAda,1\n,2\n')).toEqual([['Ada'], [null]]);
  });

  test('may be a bare list of addresses', async () => {
    expect(await entries('a@x.org\nb@x.org\n')).toEqual([
      [null, 'a@x.org'],
      [null, 'b@x.org'],
    ]);
  });

  test('give the same contacts however they were saved', async () => {
    const property = fc.asyncProperty(book, saving, async (people, save) => {
      const rows = people.map(([name, [first = '', ...rest]]) => [
        name,
        first,
        'a\nb',
        rest.join(' ::: '),
      ]);
      const bytes = save([['Name', 'E-mail 1 - Value', 'Notes', 'E-mail 2 - Value'], ...rows]);
      expect(await entries(bytes)).toEqual(people.map((one) => one.flat()));
    });
    await fc.assert(property, { seed: 11, numRuns: 200 });
  });
});

describe('refusals', () => {
  test.for([
    ['cards', (count) => card('FN:A').repeat(count)],
    ['rows', (count) => `Name\n${'A\n'.repeat(count)}`],
  ])('50,000 %s are read, and one more is not', async ([, make]) => {
    expect((await open(make(50_000))).contacts).toHaveLength(50_000);
    await expect(open(make(50_001))).rejects.toMatchObject({
      code: 'too-large',
      message: 'cannot read book: it holds more than the limit of 50,000 contacts',
    });
  });

  test.for([
    ['too-large', 'limit of 100 MiB', () => new Uint8Array(100 * 2 ** 20 + 1)],
    ['unknown-format', "Facebook's list", () => Buffer.from('{\n "friends_v2": [{"name":"Ada"}]}')],
    ['unknown-format', 'not an address book', () => Buffer.from('Item,Price\nTea,2\n')],
    ['empty-file', 'it is empty', () => Buffer.from('\r\n')],
  ])('%s: %s', async ([code, words, make]) => {
    const message = expect.stringContaining(words);
    await expect(readContacts(make(), 'book')).rejects.toMatchObject({ code, message });
  });
});
