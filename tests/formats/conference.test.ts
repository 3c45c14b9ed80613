// Ties from papers, talks and companies. All of it is sample data.
import { describe, expect, test } from 'vitest';
import { AuthorMatcher } from '../../formats/authors.js';
import { Findings } from '../../formats/findings.js';
import { read, refusal } from './read.js';

const CHAIN = ['Ada King - Bob Ray', 'Bob Ray - Cy Low'];
const crowd = (size) => Array.from({ length: size }, (_, at) => `Pat Number${at}`);

describe('BibTeX', () => {
  test('ties the authors of each entry, however it is written', async () => {
    const { kind, ties, skipped } = await read(`% Write to me@example.com {soon}
@string{ak = "King, Ada"}
@comment{ author = {No Body and Any One} }
@Article{one, title = {Fast {and} loose, author = {X}},
  AUTHOR = ak # " and Ray,
     Bob and others"}
@inproceedings(two, author = {B. Ray AND {The Big Consortium} and Cy {L}ow},)
@book{three, editor = {Ed Orr and Fay Orr}}
`);
    expect([kind, ties, skipped]).toEqual([
      'bibliography',
      CHAIN,
      { 'an entry without authors': 1 },
    ]);
  });

  test('reads LaTeX', async () => {
    const { people } = await read(
      String.raw`@misc{a, author = "M{\"u}ller, J\"{o}rg and Garc{\'\i}a, Fran\c{c}ois and {\L}ucja~\v{S}ir and Zo&euml; Roux"}`,
    );
    expect(Object.keys(people)).toEqual([
      'Jörg Müller',
      'François García',
      'Łucja Šir',
      'Zoë Roux',
    ]);
  });

  test.for([
    [25, 300],
    [26, 0],
  ])('a paper by %i makes %i ties', async ([size, count]) => {
    const { ties, notes } = await read(`@misc{big, author = {${crowd(size).join(' and ')}}}`);
    expect([ties.length, /"big": 26 people, over 25/.test(notes)]).toEqual([count, count === 0]);
  });

  test('is refused with the line where it is cut off or broken', async () => {
    const first = '@misc{a, author = {Ada King}}\n\n';
    expect(await refusal(`${first}@misc{b, author = {Bob Ray and Cy`)).toMatch(/line 3 never ends/);
    expect(await refusal(`${first}@misc{b, author = {Bob Ray}\n title = {X}}`)).toMatch(
      /line 3 has a comma/,
    );
  });
});

describe('an author', () => {
  function match(spellings, roster) {
    const [matcher, findings] = [new AuthorMatcher(spellings), new Findings()];
    for (const [person, name] of roster.entries()) matcher.offer(person, name);
    const authors = matcher.resolve(findings);
    return { found: spellings.map((name) => authors.get(name)), notes: findings.notes };
  }

  test.for([
    ['King, Ada', 'Ada King'],
    ['Ada King', 'KING, Ada'],
    ['Wei Li', 'Li Wei'],
    ['A. King', 'Dr. Ada King'],
    ['King MB', 'Mary B. King'],
    ['Ada Byron King', 'Ada King'],
    ['J.-P. Roux', 'Jean-Paul Roux'],
    ['Jorg Mueller', 'Jörg Müller'],
    ['Berg, J. van der', 'Jan van der Berg'],
    ['van der Berg, Jan', 'Jan Van Der Berg'],
    ['Ray, Jr., Bob', 'Bob Ray Jr.'],
    ['O’Neil, Cy', "Cy O'Neil"],
  ])('"%s" is the attendee "%s"', ([author, attendee]) => {
    expect(match([author], ['Zed Other', attendee]).found).toEqual([1]);
  });

  test.for([
    ['Alan King', 'Ada King'],
    ['Ada C. King', 'Ada B. King'],
    ['W. Li', 'Li Wei'],
  ])('"%s" is not the attendee "%s"', ([author, attendee]) => {
    expect(match([author], [attendee]).found).toEqual([author]);
  });

  test('who fits two people is neither, and is reported', () => {
    expect(match(['A. King', 'Alan King'], ['Ada King', 'Alan King'])).toEqual({
      found: [undefined, 1],
      notes: ['the name "A. King" fits both "Ada King" and "Alan King", so it ties neither'],
    });
    expect(match(['Ada King'], ['Ada King', 'Ada King']).found).toEqual([undefined]);
    expect(match(['Ada King', 'Alan King'], ['A. King']).found).toEqual(['Ada King', 'Alan King']);
  });
});

describe('talks', () => {
  test.for([
    'Title,Speakers\nFast,"Ada King, Bob Ray"\nSlow,Bob Ray; Cy Low\nLunch,',
    'Author,Title\n"King, Ada; Ray, Bob",Fast\n"Ray, Bob; Low, Cy",Slow',
    'Talk,Speaker 1,Speaker 2\nFast,Ada King,Bob Ray\nSlow,Bob Ray,Cy Low\nOpen,TBA,TBA',
    'Session,Speaker\nFast,Ada King\nSlow,Bob Ray\nFast,Bob Ray\nSlow,Cy Low',
    'Session,Title,Speaker\nAM,Fast,Ada King\nAM,Fast,Bob Ray\nAM,Slow,Bob Ray\nAM,Slow,Cy Low',
    'Panel,Moderator,Panelists\nFast,Ada King,Bob Ray\nSlow,Bob Ray,Cy Low',
    'Lecture,Lecturer,Speaker status\nA,Ada King,\nA,Bob Ray,\nA,Cy Low,Withdrew\nB,Bob Ray,\nB,Cy Low,',
    'Paper ID,First name,Last name\n1,Ada,King\n1,Bob,Ray\n2,Bob,Ray\n2,Cy,Low',
    'Titre;Intervenants\nVite;Ada King et Bob Ray\nLent;Bob Ray (Acme, SA) & Cy Low',
    'Título,Ponentes\nRápido,Ada King y Bob Ray\nLento,Bob Ray y Cy Low',
    'Programmpunkt;Referent*innen\nSchnell;Ada King / Bob Ray\nLangsam;Bob Ray und Cy Low',
    'Title,Speakers,Status\nA,Ada King & Bob Ray,Accepted\nB,Bob Ray & Cy Low,Accepted\nC,Ada King & Cy Low,Withdrawn',
  ])('tie their speakers: %j', async (text) => {
    expect(await read(`${text}\n`)).toMatchObject({ kind: 'talk-list', ties: CHAIN });
  });

  test('know a speaker by their address, and leave a double surname whole', async () => {
    const { people, ties } = await read(
      'Talk,Speaker,Email\nFast,Ana Ortega y Gil,ana@x.org\nFast,Bob Ray,bob@x.org\n',
    );
    expect(people).toEqual({ 'ana@x.org': 'Ana Ortega y Gil', 'bob@x.org': 'Bob Ray' });
    expect(ties).toEqual(['ana@x.org - bob@x.org']);
  });

  test('may be none yet', async () => {
    expect(await read('Title,Speakers\n\n')).toMatchObject({ kind: 'talk-list', people: {} });
  });

  test('under an unknown heading are not taken for people', async () => {
    const text = 'Zeitfenster,Speaker\nMorning,Ada King\nMorning,Bob Ray\n';
    expect(await refusal(text)).toMatch(/--talk-column/);
    expect((await read(text, { columns: { talk: 'Zeitfenster' } })).ties).toEqual([CHAIN[0]]);
  });
});

describe('colleagues', () => {
  const list = (heading, companies) =>
    `Name,${heading}\n${companies.map((company, at) => `P${at},"${company}"\n`).join('')}`;

  test.for(['Company', 'Company / Organization', 'Firma', 'Ticket Company Name'])(
    'are tied on request, by %s',
    async (heading) => {
      const none = ['Self-employed', 'self employed', 'N/A', 'n/a', 'Student', 'Student', '', ''];
      const text = list(heading, ['Acme, Inc.', 'ACME', 'Müll GmbH & Co. KG', 'mull', ...none]);
      expect((await read(text)).ties).toEqual([]);
      expect((await read(text, { byCompany: true })).ties).toEqual(['P0 - P1', 'P2 - P3']);
    },
  );

  test('are at most 25, and need a column', async () => {
    const text = list('Works at', [...Array(26).fill('Big'), ...Array(25).fill('Small')]);
    expect(await refusal(text, { byCompany: true })).toMatch(/--company-column/);
    const { ties, notes } = await read(text, { byCompany: true, columns: { company: '2' } });
    expect(ties).toHaveLength(300);
    expect(notes).toEqual(['the company "Big": 26 people, over 25, so no ties among them']);
  });
});
