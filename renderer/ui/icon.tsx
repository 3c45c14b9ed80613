import type { IconNode } from 'lucide';
import { h, type JSX } from 'preact';

/** A decorative Lucide icon, as large as the text around it: `<Icon of={Hand} />`. */
export function Icon({ of }: { of: IconNode }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      {of.map(([tag, attributes]) => h(tag, attributes))}
    </svg>
  );
}
