import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { plain } from '../../../device/wording.js';
import type { ImportReport } from '../../../server/import/import-file.js';
import { ConfirmButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Section } from '../../ui/layout.js';
import { Notice } from '../../ui/notice.js';
import { ProgressBar, useJob } from '../job.js';
import { type Hints, HintsForm, inFormTerms } from './hints.js';
import { Preview } from './preview.js';

interface UploadProps {
  file: File;
  /** Called with the report once the file is in, and without one if it is given up. */
  onClose(report?: ImportReport): void;
}

/** Previews a file, again after each hint about how to read it, and imports it when told to. */
export function Upload({ file, onClose }: UploadProps): JSX.Element {
  const [order, setOrder] = useState<{ hints: Hints; dryRun: boolean }>({
    hints: {},
    dryRun: true,
  });
  const [draft, setDraft] = useState<Hints>({});
  const request = useMemo(() => {
    const options = { ...order.hints, fileName: file.name, dryRun: order.dryRun };
    return { file, headers: { 'X-Import-Options': encodeURIComponent(JSON.stringify(options)) } };
  }, [order]);
  const { progress, result, error } = useJob<ImportReport>('import', request);
  useEffect(() => {
    if (result && !result.dryRun) onClose(result);
  }, [result]);

  // What is imported must be what was previewed.
  const previewed = result?.dryRun && JSON.stringify(draft) === JSON.stringify(order.hints);
  const go = (): void => setOrder({ hints: draft, dryRun: !previewed });
  const previewWith = (more: Hints): void => {
    setDraft({ ...draft, ...more });
    setOrder({ hints: { ...draft, ...more }, dryRun: true });
  };
  const loss = previewed && result.loss;
  return (
    <Section
      title={plain(file.name)}
      lead={order.dryRun || error ? 'Nothing has changed yet.' : 'Importing. Stay on this page.'}
    >
      {progress && <ProgressBar {...progress} />}
      <Notice tone="error">{error && inFormTerms(error)}</Notice>
      {result && <Preview report={result} hints={order.hints} onHint={previewWith} />}
      {!progress && (
        <HintsForm hints={draft} open={Boolean(error)} guessed={result} onChange={setDraft} />
      )}
      <div class="row end">
        <Button onClick={() => onClose()}>Cancel</Button>
        {loss && (
          <ConfirmButton
            kind="primary"
            run={go}
            question="Import it all the same?"
            consequence={`${loss} You can undo it until the next import.`}
            yes="Import anyway"
          >
            Import
          </ConfirmButton>
        )}
        {!progress && !loss && (
          <Button kind="primary" onClick={go}>
            {previewed ? 'Import' : 'Preview again'}
          </Button>
        )}
      </div>
    </Section>
  );
}
