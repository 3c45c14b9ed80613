export function directory(): string {
  return '';
}
