import { Delete } from 'lucide';
import type { JSX } from 'preact';
import { Icon } from '../ui/icon.js';
import { setTyped, symbolsOf, useKeypad, useTyped } from './typing.js';

interface KeypadProps {
  /** A string of keys for each row. The last row also gets the key that deletes. */
  rows: string[];
  /** How many symbols it takes. */
  most: number;
  /** For Enter on a real keyboard. */
  onEnter(text: string): void;
}

export function Keypad({ rows, most, onEnter }: KeypadProps): JSX.Element {
  const symbols = symbolsOf(useTyped());
  useKeypad(onEnter);
  return (
    <div class="keypad">
      {rows.map((row, index) => (
        <div key={row} class="row">
          {[...row].map((key) => (
            <button
              key={key}
              type="button"
              class="key"
              onClick={() => setTyped((symbols + key).slice(0, most))}
            >
              {key}
            </button>
          ))}
          {index === rows.length - 1 && (
            <button
              type="button"
              class="key wide"
              aria-label="Delete"
              onClick={() => setTyped(symbols.slice(0, -1))}
            >
              <Icon of={Delete} />
            </button>
          )}
        </div>
      ))}
    </div>
  );
}
