import { execFileSync } from 'node:child_process';

const DOTS_PER_MM = 6;
const PAPER_MM = { A4: [210, 297], Letter: [215.9, 279.4] };

/** The badge at `index`, cut from a printed sheet at about 150 dots an inch, a byte for each dot. */
export function cutBadge(pdftoppm, file, paper, index) {
  const [paperWidth, paperHeight] = PAPER_MM[paper];
  const left = paperWidth / 2 - 90 + 90 * (index & 1);
  const top = paperHeight / 2 - 120 + 60 * ((index & 7) >> 1);
  const [x, y, width, height] = [left, top, 90, 60].map((mm) => Math.round(mm * DOTS_PER_MM));
  const page = 1 + (index >> 3);
  const args = `-gray -r ${25.4 * DOTS_PER_MM} -f ${page} -l ${page} -x ${x} -y ${y} -W ${width} -H ${height}`;
  const grey = execFileSync(pdftoppm, [...args.split(' '), file]).subarray(-width * height);
  return { grey, width, height };
}
