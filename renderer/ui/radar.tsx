import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import {
  byCloseness,
  counted,
  nameOf,
  type Person,
  shortened,
  spanOf,
} from '../../device/wording.js';
import { initialsOf, toneOf } from './avatar.js';
import { arrange, bandOf, type Place, radiusOf, ringsOf } from './radar-places.js';

/** Past this many, the radar draws the nearest alone. */
const MOST_DRAWN = 200;
const MOST_CAPTIONED = 14;
const FIGURE = 'M0-.52a.25.25 0 1 0 .001 0M-.44.5a.44.42 0 0 1 .88 0z';

interface RadarProps {
  people: Person[];
  maxLength: number;
  /** The word in the middle. */
  meLabel?: string;
  selected?: string | null;
  /** For the pointer. The list beside the radar is the way in by keyboard. */
  onSelect?: (id: string) => void;
  /** Draws a slow pulse, to show that the search goes on. */
  searching?: boolean;
}

function firstName(person: Person): string {
  return shortened(person.name ? nameOf(person).split(/[\s@]/)[0]! : nameOf(person), 14);
}

/**
 * How many of the radar's units make one `em`, so that text keeps its size as the radar grows.
 * It is `undefined` until the radar has been on screen.
 */
function useEm(element: { current: SVGSVGElement | null }): number | undefined {
  const [em, setEm] = useState<number>();
  useLayoutEffect(() => {
    const svg = element.current!;
    const observer = new ResizeObserver(() => {
      const side = Math.min(svg.clientWidth, svg.clientHeight);
      if (side > 0) setEm((Number.parseFloat(getComputedStyle(svg).fontSize) * 1000) / side);
    });
    observer.observe(svg);
    return () => observer.disconnect();
  }, [element]);
  return em;
}

/** Me in the middle, rings for the lengths and a dashed one for no path. It fills its box. */
export function Radar(props: RadarProps): JSX.Element {
  const { maxLength, meLabel = 'You', selected, onSelect } = props;
  const bounds = ringsOf(maxLength);
  const rings = bounds.length + 1;
  const ringOf = (length: number | null): number =>
    length === null
      ? rings
      : Math.min(1 + bounds.filter((most) => most < length).length, rings - 1);
  const others = props.people.filter((person) => person.length !== 0);
  const svg = useRef<SVGSVGElement>(null);
  const measured = useEm(svg);
  const em = measured ?? 30;
  const people = measured ? others.sort(byCloseness).slice(0, MOST_DRAWN) : [];
  // A group's length can change, and its rings with it.
  const places = useMemo(() => ({ current: new Map<string, Place>() }), [maxLength]);
  places.current = arrange(
    places.current,
    people.map(({ id, length }) => ({ id, ring: ringOf(length) })),
    rings,
  );

  const size = Math.min(36, 1.7 * em, (2.5 * bandOf(rings)) / Math.sqrt(people.length));
  const lettered = size > 0.62 * em;
  const captioned = people.length <= Math.min(MOST_CAPTIONED, 330 / em);
  const outsideIn = Array.from({ length: rings }, (_, index) => rings - index);
  // The selected person is drawn last, so that nobody covers their name.
  people.sort((a, b) => Number(a.id === selected) - Number(b.id === selected));

  return (
    <svg
      ref={svg}
      class="radar"
      viewBox="-500 -500 1000 1000"
      role="img"
      aria-label={`Radar with ${counted(others.length, 'person', 'people')} around you`}
    >
      {outsideIn.map((ring) => (
        <circle
          key={ring}
          class={ring === rings ? 'ring last' : 'ring'}
          r={radiusOf(ring, rings)}
        />
      ))}
      {props.searching && <circle class="pulse" r={radiusOf(rings - 1, rings)} />}
      {outsideIn.map((ring) => (
        <text key={ring} class="caption" y={-radiusOf(ring, rings)} font-size={0.74 * em}>
          {ring === rings
            ? 'no path found'
            : spanOf((bounds[ring - 2] ?? 0) + 1, bounds[ring - 1]!)}
        </text>
      ))}
      <g class="me">
        <circle r={Math.min(56, 2.2 * em)} />
        <text font-size={Math.min(34, em)}>{meLabel}</text>
      </g>
      {people.map((person) => {
        const { x, y } = places.current.get(person.id)!;
        const initials = initialsOf(person.name ?? '');
        const chosen = person.id === selected;
        // Near the side, a name leans inwards so as not to be cut off.
        const lean =
          Math.sign(x) * Math.min(0, 495 - Math.abs(x) - 0.25 * em * firstName(person).length);
        return (
          <g
            key={person.id}
            class={`marker ${toneOf(person.length)}${lettered ? '' : ' dot'}`}
            transform={`translate(${x.toFixed(1)} ${y.toFixed(1)})`}
            onPointerUp={onSelect && (() => onSelect(person.id))}
          >
            <title>{nameOf(person)}</title>
            {chosen && <circle class="halo" r={size + 0.3 * em} />}
            <circle r={size} />
            {lettered && initials && <text font-size={size * 0.8}>{initials}</text>}
            {lettered && !initials && <path d={FIGURE} transform={`scale(${size})`} />}
            {(captioned || chosen) && (
              <text class="caption" x={lean} y={size + 0.8 * em} font-size={0.8 * em}>
                {firstName(person)}
              </text>
            )}
          </g>
        );
      })}
    </svg>
  );
}
