// Sample data: made-up people.
const GIVEN = 'Ada Émile Grace Hiro Imani Jonas Keira Luis Mei Nadia Omar Priya'.split(' ');
const FAMILY = 'Okafor Lindqvist Moreau Patel Demir Haddad Novak Tanaka Mwangi Weber Byrne'.split(
  ' ',
);

export const nameOf = (i) => `${GIVEN[i % GIVEN.length]} ${FAMILY[i % FAMILY.length]}`;
export const emailOf = (i) =>
  `${nameOf(i).normalize('NFD').replace(/\p{M}/gu, '').replace(' ', '.').toLowerCase()}@example.com`;

/** An org chart of up to 132 people, in which each manager has four reports. */
export function orgChart(size) {
  const rows = Array.from({ length: size }, (_, i) => [
    nameOf(i),
    emailOf(i),
    i > 0 ? emailOf((i - 1) >> 2) : '',
  ]);
  return `Name,Email,Manager\n${rows.join('\n')}\n`;
}

export const LOGO = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 20">
  <circle cx="10" cy="10" r="10" fill="#b4236c"/><path d="M5 14l5-9 5 9z" fill="#fff"/></svg>`;

/** A file as Playwright hands it to a file input. */
export function upload(name, text, mimeType = 'text/csv') {
  return { name, mimeType, buffer: Buffer.from(text) };
}
