import { ChevronLeft, ChevronRight } from 'lucide';
import type { JSX } from 'preact';
import { Button } from '../ui/button.js';

interface PagerProps<Cursor> {
  /** Where each page after the first began, up to the one on screen. */
  trail: Cursor[];
  /** Where the next one begins, if there is one. */
  next: Cursor | undefined;
  onChange(trail: Cursor[]): void;
}

export function Pager<Cursor>({ trail, next, onChange }: PagerProps<Cursor>): JSX.Element | null {
  if (trail.length === 0 && next === undefined) return null;
  const turn = (to: Cursor[]): void => {
    onChange(to);
    document.querySelector('.page')?.scrollTo(0, 0);
  };
  return (
    <div class="row end">
      <span class="muted">Page {trail.length + 1}</span>
      <Button
        icon={ChevronLeft}
        title="Previous page"
        disabled={trail.length === 0}
        onClick={() => turn(trail.slice(0, -1))}
      />
      <Button
        icon={ChevronRight}
        title="Next page"
        disabled={next === undefined}
        onClick={() => turn([...trail, next!])}
      />
    </div>
  );
}
