import type { Run } from './load.js';

export interface Curve {
  label: string;
  points: (Run & { offered: number })[];
}

const [WIDTH, HEIGHT] = [760, 440];
const [LEFT, RIGHT, TOP, BOTTOM] = [64, 736, 84, 384];
const COLOURS = ['#0b62c4', '#c2500a'];
const DECADES = [1, 10, 100, 1000, 10_000];

function text(x: number, y: number, content: string, more = ''): string {
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${more}>${content}</text>`;
}

/** A step of 1, 2 or 5 times a power of ten that cuts `range` into eight parts at most. */
function stepFor(range: number): number {
  const power = 10 ** Math.floor(Math.log10(range / 8));
  return power * [1, 2, 5, 10].find((times) => 8 * times * power >= range)!;
}

/** Latency against offered load, as SVG. A point at which requests were refused says how many. */
export function latencyChart(curves: Curve[]): string {
  const most = Math.max(...curves.flatMap(({ points }) => points.map(({ offered }) => offered)));
  const step = stepFor(most);
  const steps = Math.ceil(most / step);
  const x = (rate: number): number => LEFT + ((RIGHT - LEFT) * rate) / (step * steps);
  const y = (ms: number): number =>
    BOTTOM - ((BOTTOM - TOP) * Math.log10(Math.max(1, ms))) / (DECADES.length - 1);

  const axes = [
    ...DECADES.flatMap((ms) => [
      `<path d="M${LEFT} ${y(ms)}H${RIGHT}" stroke="#dde1e6"/>`,
      text(LEFT - 8, y(ms) + 4, ms < 1000 ? `${ms} ms` : `${ms / 1000} s`, 'text-anchor="end"'),
    ]),
    ...Array.from({ length: steps + 1 }, (_, i) =>
      text(x(i * step), BOTTOM + 20, (i * step).toLocaleString('en'), 'text-anchor="middle"'),
    ),
    text((LEFT + RIGHT) / 2, HEIGHT - 12, 'Bundles asked for, a second', 'text-anchor="middle"'),
  ];
  const lines = curves.flatMap(({ label, points }, i) => {
    const colour = COLOURS[i % COLOURS.length];
    const line = (key: 'median' | 'p99', dashes: string): string => {
      const path = points.map(
        (point) => `${x(point.offered).toFixed(1)},${y(point[key]).toFixed(1)}`,
      );
      return `<polyline points="${path.join(' ')}" fill="none" stroke="${colour}" stroke-width="2" stroke-dasharray="${dashes}"/>`;
    };
    const marks = points.flatMap(({ offered, p99, refused }) => [
      `<circle cx="${x(offered).toFixed(1)}" cy="${y(p99).toFixed(1)}" r="3" fill="${colour}"/>`,
      refused < 0.005
        ? ''
        : text(
            x(offered),
            y(p99) - 9,
            `${Math.round(100 * refused)}%`,
            `fill="${colour}" text-anchor="middle"`,
          ),
    ]);
    const key = text(LEFT + 220 * i, TOP - 14, `● ${label}`, `fill="${colour}" font-weight="600"`);
    return [line('p99', 'none'), line('median', '5 4'), ...marks.filter(Boolean), key];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="system-ui, sans-serif" font-size="12" fill="#39424e">`,
    '<title>Latency against offered load</title>',
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    text(LEFT, 26, 'Latency against offered load', 'font-size="16" font-weight="600"'),
    text(
      LEFT,
      46,
      'Solid: 99th percentile. Dashed: median. Percentages: requests refused with 503.',
    ),
    ...axes,
    ...lines,
    '</svg>\n',
  ].join('\n');
}
