// The coverage chart, as an SVG file that follows the reader's theme: a panel for each length.
import type { CoverageRow } from './experiment.js';
import { LENGTHS } from './plan.js';

const PANEL = { width: 190, height: 180, left: 64, top: 72, gap: 40 };
const WIDTH = PANEL.left + LENGTHS.length * (PANEL.width + PANEL.gap) - 14;
const HEIGHT = PANEL.top + PANEL.height + 58;
const KEY_WIDTH = 165;
const TICKS = [0, 25, 50, 75, 100];

const STYLE = `
  svg { --ground: #fff; --text: #182322; --muted: #55625f; --grid: #dde2df;
    --with: #0b6f68; --without: #8a4a0c; --today: #6340a5 }
  @media (prefers-color-scheme: dark) {
    svg { --ground: #1a2221; --text: #e7eeec; --muted: #a2b1ad; --grid: #2f3b39;
      --with: #5fd3c3; --without: #f7c58a; --today: #cfbaff }
  }
  text { fill: var(--muted); font: 12px Inter, system-ui, sans-serif }
  .title { fill: var(--text); font-size: 13px; font-weight: 600 }
  .ground { fill: var(--ground) }
  .grid { stroke: var(--grid) }
  .with { fill: var(--with); stroke: var(--with) }
  .without { fill: var(--without); stroke: var(--without) }
  .today { stroke: var(--today) }`;

/** Attributes as well as classes, for programs that draw SVG without its style sheet. */
const PENS = {
  grid: 'class="grid" stroke="#dde2df"',
  with: 'class="with" stroke="#0b6f68" stroke-width="2"',
  without: 'class="without" stroke="#8a4a0c" stroke-width="2" stroke-dasharray="5 4"',
  today: 'class="today" stroke="#6340a5" stroke-width="2" stroke-dasharray="2 3"',
};

type Point = [x: number, y: number];

function line(pen: keyof typeof PENS, points: Point[]): string {
  return `<polyline ${PENS[pen]} style="fill:none" points="${points.join(' ')}"/>`;
}

function text([x, y]: Point, anchor: string, words: string, more = ''): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}"${more}>${words}</text>`;
}

function panel(rows: CoverageRow[], index: number, today?: number): string[] {
  const left = PANEL.left + index * (PANEL.width + PANEL.gap);
  const at = (members: number, found: number, [dx, dy]: Point = [0, 0]): Point => [
    Number((left + (members * PANEL.width) / 100 + dx).toFixed(1)),
    Number((PANEL.top + ((100 - found) * PANEL.height) / 100 + dy).toFixed(1)),
  ];
  const measured = rows
    .filter(({ length, mean }) => length === LENGTHS[index] && mean !== null)
    .sort((one, other) => one.members - other.members);
  const series = (['without', 'with'] as const).flatMap((pen) => {
    const points = measured
      .filter(({ ersatz }) => ersatz === (pen === 'with'))
      .map(({ members, mean }) => at(members, mean!));
    const dots = points.map(([x, y]) => `<circle class="${pen}" cx="${x}" cy="${y}" r="2.5"/>`);
    return [line(pen, points), ...dots];
  });
  return [
    text(at(50, 100, [0, -16]), 'middle', `${LENGTHS[index]} steps apart`, ' class="title"'),
    ...TICKS.flatMap((tick) => [
      line('grid', [at(0, tick), at(100, tick)]),
      ...(index === 0 ? [text(at(0, tick, [-8, 4]), 'end', `${tick}%`)] : []),
    ]),
    ...[20, 40, 60, 80, 100].map((tick) => text(at(tick, 0, [0, 18]), 'middle', `${tick}%`)),
    ...(today === undefined ? [] : [line('today', [at(today, 0), at(today, 100)])]),
    ...(measured.length > 0 ? series : [text(at(50, 60), 'middle', 'No pair is this far apart')]),
  ];
}

/** @param today The percentage of people who have joined, to be marked. */
export function coverageChart(rows: CoverageRow[], today?: number): string {
  const keys: [keyof typeof PENS, string][] = [
    ['with', 'With ersatz people'],
    ['without', 'Without them'],
  ];
  if (today !== undefined) keys.push(['today', `Today: ${Number(today.toFixed(1))}% have joined`]);
  const legend = keys.flatMap(([pen, words], index) => {
    const x = PANEL.left + index * KEY_WIDTH;
    return [
      line(pen, [
        [x, 20],
        [x + 24, 20],
      ]),
      text([x + 32, 24], 'start', words),
    ];
  });
  const middle = PANEL.top + PANEL.height / 2;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img">`,
    '<title>Pairs of members who find their path, by the share of people who have joined</title>',
    `<style>${STYLE}</style>`,
    '<rect class="ground" fill="#fff" width="100%" height="100%"/>',
    ...legend,
    ...LENGTHS.flatMap((_, index) => panel(rows, index, today)),
    text([-middle, 14], 'middle', 'Pairs who find their path', ' transform="rotate(-90)"'),
    text([(WIDTH + PANEL.left - 26) / 2, HEIGHT - 12], 'middle', 'People who have joined'),
    '</svg>\n',
  ].join('\n');
}
