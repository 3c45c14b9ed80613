export function imports(): string {
  return '';
}
