import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { inline } from '../../device/wording.js';
import type { Audience } from '../../server/kiosks/audience.js';
import { attempt } from '../ui/failures.js';
import { Select } from '../ui/fields.js';
import { type Answer, call } from './api.js';

/** Chooses between everyone and the people of one imported file. */
export function FileSelect(props: {
  value: Audience;
  onChange(value: Audience): void;
}): JSX.Element {
  const { value, onChange } = props;
  const [files, setFiles] = useState<Answer<'files'>>([]);
  useEffect(() => void attempt(async () => setFiles(await call('files', {}))), []);
  const options = files.map(({ source }) => ({
    value: source,
    label: `Those in ${inline(source)}`,
  }));
  return (
    <Select
      label="People"
      value={value.file ?? ''}
      options={[{ value: '', label: 'Everyone' }, ...options]}
      onChange={(file) => onChange({ ...value, file: file || undefined })}
    />
  );
}
