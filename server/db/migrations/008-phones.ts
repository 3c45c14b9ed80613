export function phones(): string {
  return '';
}
