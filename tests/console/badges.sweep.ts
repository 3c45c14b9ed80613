// Reads the printed sheet back with Poppler and a QR decoder.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import jsQR from 'jsqr';
import { expect, test } from 'vitest';
import { allBadges } from '../../server/kiosks/badges.js';
import { updateEvent } from '../../server/kiosks/event.js';
import { cutBadge } from '../support/badge-sheet.js';
import { openConsole, printBadges } from '../support/console.js';
import { saved } from '../support/files.js';
import { needProgram } from '../support/needs.js';
import { imported } from './imported.js';
import { LOGO, orgChart } from './sample-files.js';

const AWKWARD = `Bartholomäus Maximilian von Hohenzollern-Sigmaringen und Wolfeschlegelsteinhausen,long@example.com,
Ada Okafor,ada.two@example.com,
Catherine Montgomery-Fitzwilliam,cmf@example.com,
ليلى حداد,layla@example.com,
,a.very.long.address.in.place.of.a.name@subdomain.example.com,
`;

function scan({ grey, width, height }) {
  const colours = new Uint8ClampedArray(4 * grey.length).map((_, i) => grey[i >> 2]);
  return jsQR(colours, width, height)?.data;
}

test.for(['A4', 'Letter'])(
  'the %s sheet has every name, and every code in type and to scan',
  async (paper, context) => {
    const [pdfinfo, pdftotext, pdftoppm] = ['pdfinfo', 'pdftotext', 'pdftoppm'].map((name) =>
      needProgram(context, name),
    );
    const group = await imported(orgChart(11) + AWKWARD);
    const logo = `data:image/svg+xml;base64,${btoa(LOGO)}`;
    await group.store.write((writer) =>
      updateEvent(writer, { name: 'Sample Summit', colour: '#b4236c', logo }),
    );
    const pdf = await printBadges(
      await openConsole(context, group, { colorScheme: 'dark' }),
      paper,
    );
    if (process.env.SCREENSHOTS)
      writeFileSync(join(process.env.SCREENSHOTS, `badges-${paper}.pdf`), pdf);
    const file = saved(pdf, 'badges.pdf');

    expect(String(execFileSync(pdfinfo, [file]))).toMatch(
      new RegExp(`Pages: +2\\n[^]*\\(${paper}\\)`, 'i'),
    );
    const text = String(execFileSync(pdftotext, ['-raw', file, '-'])).replace(/[\s-]/g, '');
    const badges = await allBadges(group.store);
    for (const { name, code } of badges.filter(({ id }) => id !== 'layla@example.com')) {
      for (const part of [name, code]) expect(text).toContain(part.replace(/[\s-]/g, ''));
    }
    expect(text).toContain('ada.two@example.com');
    expect(text).not.toMatch(/cmf@|Overview|Print/);

    const scanned = badges.map((_, i) => scan(cutBadge(pdftoppm, file, paper, i)));
    expect(scanned.sort()).toEqual(badges.map(({ code }) => code).sort());
  },
);
