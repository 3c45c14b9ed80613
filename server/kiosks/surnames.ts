// People have one name, as their file wrote it, so which part is the surname is a guess.

const AFTER_A_NAME = /^(jr|sr|ii|iii|iv|phd|md|mba|msc|bsc|esq|obe|mbe)$/i;
const collator = new Intl.Collator('en', { sensitivity: 'base' });

/** What comes before a comma, or else the last word. Suffixes and notes in brackets are not it. */
export function surnameOf(name: string): string {
  const parts = name
    .replace(/\(.*?\)/g, ' ')
    .split(',')
    .map((part) =>
      part.split(/\s+/).filter((word) => word && !AFTER_A_NAME.test(word.replaceAll('.', ''))),
    )
    .filter((words) => words.length > 0);
  return (parts.length > 1 ? parts[0]!.join(' ') : parts[0]?.at(-1)) ?? name;
}

export function bySurname<Person extends { id: string; name: string | null }>(
  people: Person[],
): Person[] {
  return people
    .map((person) => {
      const name = person.name ?? person.id;
      return { person, name, surname: surnameOf(name) };
    })
    .sort((x, y) => collator.compare(x.surname, y.surname) || collator.compare(x.name, y.name))
    .map(({ person }) => person);
}
