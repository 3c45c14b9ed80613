// The dialogs for many invites at once.
import { Mail, Monitor } from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { counted, plain } from '../../../device/wording.js';
import type { Audience } from '../../../server/kiosks/audience.js';
import { ActionButton, ConfirmButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Dialog } from '../../ui/dialog.js';
import { attempt } from '../../ui/failures.js';
import { Switch, TextField } from '../../ui/fields.js';
import { Form } from '../../ui/form.js';
import { Item } from '../../ui/layout.js';
import { dayAndTime } from '../../ui/time.js';
import { type Answer, call, inviteSheet, save } from '../api.js';
import { FileSelect } from '../audience.js';

/** The answer for the latest `inputs`, whichever answer comes last. */
function useLatest<Value>(load: () => Promise<Value>, inputs: unknown[]): Value | undefined {
  const [value, setValue] = useState<Value>();
  useEffect(() => {
    let wanted = true;
    void attempt(() => load().then((loaded) => wanted && setValue(loaded)));
    return () => {
      wanted = false;
    };
  }, inputs);
  return value;
}

export function InviteSheetDialog(props: { days: string; onClose(): void }): JSX.Element {
  const { days, onClose } = props;
  const [audience, setAudience] = useState<Audience>({});
  const count = useLatest(() => call('countInvitees', audience), [audience]);
  const download = async (): Promise<void> => {
    if (count === 0) throw new Error('there is nobody to invite');
    save(await inviteSheet(audience), 'invites.csv');
    onClose();
  };
  const whom = count === undefined ? 'everyone' : counted(count, 'person', 'people');
  return (
    <Dialog title={`Invite ${whom}?`} onClose={onClose}>
      <Form
        submit="Download the invites"
        run={download}
        beside={<Button onClick={onClose}>Cancel</Button>}
      >
        <p>
          You get a CSV file for a mail merge, with an invite for everyone who has no device yet.
          Whoever has a link can join as that person for {days}, so delete the file once the mail is
          sent.
        </p>
        <FileSelect value={audience} onChange={setAudience} />
        <Switch
          label="Only those not yet invited"
          hint="Leaves out whoever has an invite that is still good."
          checked={audience.onlyNew ?? false}
          onChange={(onlyNew) => setAudience({ ...audience, onlyNew })}
        />
      </Form>
    </Dialog>
  );
}

export function OpenInvitesDialog({ onClose }: { onClose(): void }): JSX.Element {
  const [search, setSearch] = useState('');
  const [changes, setChanges] = useState(0);
  const found = useLatest<Answer<'invites'>>(() => call('invites', { search }), [search, changes]);
  const reload = (): void => setChanges((count) => count + 1);
  const hidden = found ? found.total - found.invites.length : 0;
  return (
    <Dialog title="Open invites" onClose={onClose}>
      <TextField
        label="Search the invites"
        placeholder="A person or a kiosk"
        maxLength={200}
        value={search}
        onChange={setSearch}
      />
      <ul class="items open-invites">
        {found?.invites.map(({ id, person, name, kiosk, expiresAt }) => {
          const title = plain(kiosk ?? name ?? person ?? '');
          const until = `until ${dayAndTime(expiresAt)}`.replaceAll(' ', '\u00a0');
          const whose = kiosk ? 'Kiosk' : name && plain(person ?? '');
          return (
            <Item
              key={id}
              icon={kiosk ? Monitor : Mail}
              title={title}
              lead={[whose, until].filter(Boolean).join(' · ')}
            >
              <ActionButton
                aria-label={`Cancel the invite for ${title}`}
                run={() => call('cancelInvite', { id }).then(reload)}
              >
                Cancel
              </ActionButton>
            </Item>
          );
        })}
      </ul>
      {hidden > 0 && <small>And {counted(hidden, 'other')}: search for them.</small>}
      {found?.total === 0 && (
        <p class="empty" role="status">
          {search ? 'No invite matches.' : 'No invite is waiting to be used.'}
        </p>
      )}
      <div class="row footer">
        <ConfirmButton
          kind="danger"
          disabled={!found?.total || search !== ''}
          run={() => call('cancelAllInvites', {}).then(reload)}
          question={`Cancel ${counted(found?.total ?? 0, 'invite')}?`}
          consequence="Their links stop working at once. Those who have joined are not affected."
          yes="Cancel the invites"
        >
          Cancel them all
        </ConfirmButton>
        <span class="grow" />
        <Button onClick={onClose}>Close</Button>
      </div>
    </Dialog>
  );
}
