export function roster(): string {
  return '';
}
