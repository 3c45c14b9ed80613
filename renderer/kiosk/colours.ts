type Colour = number[];

const WHITE = [255, 255, 255];
const INK = [16, 22, 21];
/** What WCAG 2 asks of text, with a margin for the tinted grounds on which the accent stands. */
const LEAST_CONTRAST = 5.5;

function luminance(colour: Colour): number {
  const [red = 0, green = 0, blue = 0] = colour.map((part) =>
    part <= 10 ? part / 255 / 12.92 : ((part / 255 + 0.055) / 1.055) ** 2.4,
  );
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function contrast(light: Colour, dark: Colour): number {
  return (luminance(light) + 0.05) / (luminance(dark) + 0.05);
}

function mix(colour: Colour, other: Colour, share: number): Colour {
  return colour.map((part, i) => Math.round(part + (other[i]! - part) * share));
}

/** The page's colour variables for an event's `#rrggbb`, legible however pale or dark it is. */
export function paletteOf(hex: string): Record<string, string> {
  const brand = [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));
  let accent = brand;
  while (contrast(WHITE, accent) < LEAST_CONTRAST) accent = mix(accent, INK, 0.08);
  const css = (colour: Colour): string => `rgb(${colour.join(' ')})`;
  return {
    '--brand': css(brand),
    '--on-brand': css(contrast(WHITE, brand) >= 4.5 ? WHITE : [0, 0, 0]),
    '--accent': css(accent),
    '--accent-soft': css(mix(brand, WHITE, 0.9)),
  };
}
