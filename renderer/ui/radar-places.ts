// Where people stand on the radar, in a square from -500 to 500 with me at the origin.

export interface Place {
  ring: number;
  x: number;
  y: number;
}

const CENTRE = 62;
const EDGE = 446;
/** Distances from the ring's line, in bands, to try in this order as the ring fills up. */
const LANES = [0, -0.3, 0.3];
const ANGLES = 120;
/** More room than this is no better, which leaves the choice to the person's own angle. */
const ENOUGH_ROOM = 230;

/** Past six steps, a ring for each would leave no room between them. */
const SHARED_RINGS: Record<number, number[]> = {
  8: [1, 2, 3, 4, 6, 8],
  10: [1, 2, 4, 6, 8, 10],
  12: [1, 2, 4, 6, 9, 12],
  14: [1, 2, 4, 7, 10, 14],
  16: [1, 2, 4, 8, 12, 16],
};

/** The greatest length on each ring, from the inside out. */
export function ringsOf(maxLength: number): number[] {
  return SHARED_RINGS[maxLength] ?? Array.from({ length: maxLength }, (_, index) => index + 1);
}

/** The distance between neighbouring rings, of which there are `rings`. */
export function bandOf(rings: number): number {
  return (EDGE - CENTRE) / rings;
}

export function radiusOf(ring: number, rings: number): number {
  return CENTRE + ring * bandOf(rings);
}

function angleOf(id: string): number {
  let hash = 0x811c9dc5;
  for (const char of id) hash = Math.imul(hash ^ char.codePointAt(0)!, 0x01000193);
  return ((hash >>> 0) / 2 ** 32) * 2 * Math.PI;
}

function roomiest(id: string, ring: number, rings: number, taken: Omit<Place, 'ring'>[]): Place {
  const start = angleOf(id);
  let best = { score: -1, x: 0, y: 0 };
  for (const lane of LANES) {
    const radius = radiusOf(ring + lane, rings);
    for (let step = 0; step < ANGLES; step++) {
      const angle = start + (step / ANGLES) * 2 * Math.PI;
      const x = radius * Math.cos(angle);
      const y = radius * Math.sin(angle);
      let squared = ENOUGH_ROOM ** 2;
      for (let at = 0; at < taken.length && squared > best.score; at++) {
        squared = Math.min(squared, (taken[at]!.x - x) ** 2 + (taken[at]!.y - y) ** 2);
      }
      const score = lane === 0 ? squared : Math.min(squared, bandOf(rings) ** 2) * 0.8;
      if (score > best.score) best = { score, x, y };
    }
  }
  return { ring, x: best.x, y: best.y };
}

/**
 * Gives each newcomer the roomiest spot on their ring. Whoever is in `before` and still on the
 * same ring stays where they were.
 */
export function arrange(
  before: ReadonlyMap<string, Place>,
  people: { id: string; ring: number }[],
  rings: number,
): Map<string, Place> {
  const places = new Map<string, Place>();
  for (const { id, ring } of people) {
    const place = before.get(id);
    if (place?.ring === ring) places.set(id, place);
  }
  // Each ring's caption stands at its top, and the last one is wide.
  const captions = [
    ...Array.from({ length: rings }, (_, index) => -radiusOf(index + 1, rings)).flatMap((y) =>
      [-20, 20].map((x) => ({ x, y })),
    ),
    ...[-70, -35, 35, 70].map((x) => ({ x, y: -EDGE })),
  ];
  for (const { id, ring } of people) {
    if (places.has(id)) continue;
    const neighbours = [...places.values()].filter((place) => Math.abs(place.ring - ring) <= 2);
    places.set(id, roomiest(id, ring, rings, [...captions, ...neighbours]));
  }
  return places;
}
