import { IdCard, Printer, RefreshCw } from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { counted, inline } from '../../../device/wording.js';
import type { Audience } from '../../../server/kiosks/audience.js';
import { ActionButton, ConfirmButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { attempt } from '../../ui/failures.js';
import { type Option, Select, Switch } from '../../ui/fields.js';
import { Page, Section } from '../../ui/layout.js';
import { Notice } from '../../ui/notice.js';
import { type Answer, call } from '../api.js';
import { FileSelect } from '../audience.js';
import type { ScreenProps } from '../screen.js';
import { BADGES_PER_SHEET, BadgeSheets, type Paper } from './badge-sheets.js';

/** As many as a browser lays out and prints with ease. */
const BATCH = 50 * BADGES_PER_SHEET;
export const PAPERS: Option<Paper>[] = [
  { value: 'a4', label: 'A4' },
  { value: 'letter', label: 'Letter' },
];

export function usualPaper(): Paper {
  return /-(US|CA|MX)$/.test(navigator.language) ? 'letter' : 'a4';
}

function batchesOf(people: number): Option<number>[] {
  return Array.from({ length: Math.ceil(people / BATCH) }, (_, index) => {
    const [first, last] = [index * BATCH + 1, Math.min((index + 1) * BATCH, people)];
    const range = `${first.toLocaleString('en')} to ${last.toLocaleString('en')}`;
    return { value: first - 1, label: `${range}, by surname` };
  });
}

/** Everyone's badges, a batch at a time, or those of the one person whom the screen is about. */
export function Badges({ summary: { people }, about, go }: ScreenProps): JSX.Element {
  const [paper, setPaper] = useState(usualPaper);
  const [offset, setOffset] = useState(0);
  const [audience, setAudience] = useState<Audience>({});
  const [total, setTotal] = useState(people);
  const [asking, setAsking] = useState(false);
  const [shown, setShown] = useState<Answer<'badges'>>();
  const fetchBadges = async (): Promise<void> =>
    setShown(
      await call(
        'badges',
        about === undefined ? { ...audience, offset, limit: BATCH } : { id: about },
      ),
    );
  useEffect(() => {
    setShown(undefined);
    if (about !== undefined) void attempt(fetchBadges);
  }, [offset, audience]);
  useEffect(() => {
    setOffset(0);
    if (about === undefined)
      void attempt(async () => setTotal(await call('countBadges', audience)));
  }, [audience]);
  // A browser does not tell a print from one that was cancelled, so the operator is asked.
  useEffect(() => {
    const ask = (): void => setAsking(shown !== undefined);
    setAsking(false);
    window.addEventListener('afterprint', ask);
    return () => window.removeEventListener('afterprint', ask);
  }, [shown]);
  const notePrinted = async (): Promise<void> => {
    await call('printedBadges', { people: shown?.badges.map(({ person }) => person) ?? [] });
    setAsking(false);
    // What is left to print has changed.
    if (audience.onlyNew) setAudience({ ...audience });
  };

  const count = shown?.badges.length ?? 0;
  const whose = about === undefined ? undefined : inline(shown?.badges[0]?.name ?? about);
  return (
    <Page
      title="Badges"
      lead="A badge’s code signs its owner in at any kiosk. It stays the same until you replace it."
    >
      <Notice action={<Button onClick={() => go('import')}>Import a file</Button>}>
        {people === 0 && 'There is nobody to make a badge for yet.'}
      </Notice>
      {people > 0 && (
        <Section
          title={whose ? `The badge of ${whose}` : 'Print badges'}
          lead={`${BADGES_PER_SHEET} to a sheet, each 90 × 60 mm. Print at 100%, and cut along the lines.${whose ? '' : ' They are in order of surname. To reprint or replace one, open its owner under People.'}`}
        >
          <div class="columns">
            <Select label="Paper" value={paper} options={PAPERS} onChange={setPaper} />
            {!whose && <FileSelect value={audience} onChange={setAudience} />}
            {!whose && total > BATCH && (
              <Select
                label="Batch"
                value={offset}
                options={batchesOf(total)}
                onChange={setOffset}
              />
            )}
          </div>
          {!whose && (
            <Switch
              label="Only those not yet printed"
              hint="For people who registered late."
              checked={audience.onlyNew ?? false}
              onChange={(onlyNew) => setAudience({ ...audience, onlyNew })}
            />
          )}
          <div class="row end wrap">
            <span class="muted grow" role="status">
              {shown
                ? `${counted(count, 'badge')} on ${counted(Math.ceil(count / BADGES_PER_SHEET), 'sheet')}`
                : !whose && counted(total, 'person', 'people')}
            </span>
            {about !== undefined && (
              <ConfirmButton
                icon={RefreshCw}
                run={async () => setShown(await call('replaceBadge', { id: about }))}
                question={`Replace the code of ${whose}?`}
                consequence="Do this if their badge was lost or photographed. The old code stops working at once, so print the new badge."
                yes="Replace it"
              >
                Replace the code
              </ConfirmButton>
            )}
            {shown ? (
              <Button kind="primary" icon={Printer} onClick={() => window.print()}>
                Print
              </Button>
            ) : (
              <ActionButton kind="primary" icon={IdCard} disabled={total === 0} run={fetchBadges}>
                Show the badges
              </ActionButton>
            )}
          </div>
        </Section>
      )}
      <Notice action={<ActionButton run={notePrinted}>Mark as printed</ActionButton>}>
        {asking &&
          'Did they come out well? Those marked as printed are left out of the next late batch.'}
      </Notice>
      {shown && <BadgeSheets {...shown} paper={paper} />}
    </Page>
  );
}
