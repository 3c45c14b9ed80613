import type { JSX } from 'preact';
import { plain } from '../../../device/wording.js';
import { type ColumnRole, FILE_KINDS, type FileKind } from '../../../formats/people/options.js';
import type { UploadOptions } from '../../../server/console/upload.js';
import type { ImportReport } from '../../../server/import/import-file.js';
import { Select, Switch, TextField } from '../../ui/fields.js';

export type Hints = Omit<UploadOptions, 'fileName' | 'dryRun'>;

export const KINDS: Record<FileKind, string> = {
  'org-chart': 'An org chart',
  'team-list': 'A team list',
  'attendee-list': 'An attendee list',
  'talk-list': 'A list of talks',
  'edge-list': 'An edge list',
  bibliography: 'A bibliography',
};

export const COLUMNS: Record<ColumnRole, string> = {
  id: 'ID',
  email: 'E-mail address',
  name: 'Name',
  manager: 'Manager',
  team: 'Team',
  company: 'Company',
  status: 'Status',
  talk: 'Talk',
  speakers: 'Speakers',
  from: 'One end of a tie',
  to: 'The other end',
};

const FIELDS: Record<string, string> = {
  ...COLUMNS,
  sheet: 'Sheet',
  encoding: 'Encoding',
  kind: 'Kind of file',
  header: 'First row',
  by: 'Tie by company',
};

/** A message of the importer's, with the console's names in place of commands and their options. */
export function inFormTerms(message: string): string {
  return plain(message)
    .replace(/\badmin (merge|readmit)\b/g, '“$1” under People')
    .replace(/ --([a-z]+)(?:-column|-company)?\b/g, (option, name: string) =>
      Object.hasOwn(FIELDS, name) ? ` “${FIELDS[name]}”` : option,
    );
}

const GUESS = { value: undefined, label: 'Work it out' };
const KIND_OPTIONS = FILE_KINDS.map((value) => ({
  value,
  label: KINDS[value],
}));
const HEADER_OPTIONS = [
  { value: true, label: 'Holds headings' },
  { value: false, label: 'Is data already' },
];

interface HintsProps {
  hints: Hints;
  open: boolean;
  guessed?: ImportReport;
  onChange(hints: Hints): void;
}

/** For a file that the server reads wrongly, or cannot read unaided. */
export function HintsForm({ hints, open, guessed, onChange }: HintsProps): JSX.Element {
  const text = (
    name: 'source' | 'sheet' | 'encoding',
    label: string,
    placeholder?: string,
  ): JSX.Element => (
    <TextField
      label={label}
      placeholder={placeholder}
      maxLength={255}
      value={hints[name] ?? ''}
      onChange={(value) => onChange({ ...hints, [name]: value || undefined })}
    />
  );
  return (
    <details open={open}>
      <summary>Change how it is read</summary>
      <div class="stack">
        <Switch
          label="It is the whole roster"
          hint="Whoever came from a file and is not in this one is suspended."
          checked={hints.complete ?? false}
          onChange={(on) => onChange({ ...hints, complete: on || undefined })}
        />
        <Switch
          label="Tie by company"
          hint="Those who give the same company are tied, up to 25 of them."
          checked={hints.byCompany ?? false}
          onChange={(on) => onChange({ ...hints, byCompany: on || undefined })}
        />
        <div class="columns">
          <Select
            label="Kind of file"
            value={hints.kind}
            options={[GUESS, ...KIND_OPTIONS]}
            onChange={(kind) => onChange({ ...hints, kind })}
          />
          <Select
            label="First row"
            value={hints.header}
            options={[GUESS, ...HEADER_OPTIONS]}
            onChange={(header) => onChange({ ...hints, header })}
          />
          {text('sheet', 'Sheet', 'Its name or number')}
          {text('encoding', 'Encoding', 'Such as windows-1250')}
        </div>
        <p class="muted">Name a column by its heading, or by its number from 1.</p>
        <div class="columns">
          {(Object.keys(COLUMNS) as ColumnRole[]).map((role) => (
            <TextField
              key={role}
              label={COLUMNS[role]}
              placeholder={guessed?.columns[role]}
              maxLength={255}
              value={hints.columns?.[role] ?? ''}
              onChange={(value) =>
                onChange({ ...hints, columns: { ...hints.columns, [role]: value || undefined } })
              }
            />
          ))}
        </div>
        {text('source', 'Keep its ties under the name', guessed?.source)}
      </div>
    </details>
  );
}
