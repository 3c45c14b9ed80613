import type { JSX } from 'preact';

/** A few figures side by side, each under its label. */
export function Tiles({ of }: { of: Record<string, number | string> }): JSX.Element {
  return (
    <dl class="tiles">
      {Object.entries(of).map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value.toLocaleString('en')}</dd>
        </div>
      ))}
    </dl>
  );
}

/** Rounded, but never to none or all unless it is so. */
export function percent(share: number): string {
  if (share > 0 && share < 0.5) return '<1%';
  return `${share < 100 ? Math.min(Math.round(share), 99) : 100}%`;
}
