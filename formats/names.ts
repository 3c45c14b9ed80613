/** A name as it is compared whole: "Lovelace, Ada" is "ada lovelace". */
export function nameKey(name: string): string {
  return name
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/^([^,]+), ?([^,]+)$/, '$2 $1');
}
