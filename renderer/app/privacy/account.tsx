import { Download, Eraser, Laptop, LogOut, Plus, RefreshCw, Smartphone, Unplug } from 'lucide';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { AccountOverview, Member } from '../../../device/contracts/app.js';
import { inline, plain } from '../../../device/wording.js';
import { ActionButton, ConfirmButton } from '../../ui/action-button.js';
import { InviteDialog } from '../../ui/invite-dialog.js';
import { Item, Section } from '../../ui/layout.js';
import { Loaded } from '../../ui/loaded.js';
import { Notice } from '../../ui/notice.js';
import { dayAndTime } from '../../ui/time.js';
import { actions, onPhone, thisDevice } from '../api.js';
import { ForgetButton } from '../parts/forget.js';

const KEY_STORE = {
  used: null,
  unused:
    'This profile isn’t locked with the system’s key store, so that the command line can use it too. Only your account on this computer can read it.',
  missing:
    'This computer has no key store that the app can use, so your profile isn’t encrypted. Only your account on this computer can read it.',
};

const IN_A_BROWSER =
  'Your keys are in this browser’s storage, and this page comes from the group’s server, so you trust that server more than the desktop app does. A browser may clear its storage after a week unused. Then join again: your ties stay.';

function historyOf({ current, createdAt, seenAt }: AccountOverview['devices'][number]): string {
  const added = `Added ${dayAndTime(createdAt)}`;
  return current ? `This device. ${added}` : `${added}, last heard from ${dayAndTime(seenAt)}`;
}

function AddDevice({ phone, member }: { phone: boolean; member: Member }): JSX.Element {
  const [link, setLink] = useState<string | null>(null);
  return (
    <>
      <ActionButton
        icon={phone ? Smartphone : Plus}
        run={() => actions.inviteDevice({ phone }).then(setLink)}
      >
        {phone ? 'Add my phone' : onPhone ? 'Add a computer' : 'Add another computer'}
      </ActionButton>
      {link && (
        <InviteDialog
          title={phone ? 'An invite for your phone' : 'An invite for your other computer'}
          link={link}
          onClose={() => setLink(null)}
        >
          {phone ? (
            'Point your phone’s camera at the code, and open the link.'
          ) : (
            <>
              On that computer, paste this link under <strong>Join a group</strong>.
            </>
          )}{' '}
          It works once. Whoever uses it joins as you, so keep it to yourself.
          {phone && !member.rooms.relay && ' A phone can meet nobody until your group has a relay.'}
        </InviteDialog>
      )}
    </>
  );
}

export function MyDevices({ member }: { member: Member }): JSX.Element {
  return (
    <Section title="My devices">
      <Loaded from={actions.account}>
        {({ devices }, thenReload) => (
          <ul class="items">
            {devices.map((device) => (
              <Item
                key={device.id}
                icon={device.name.startsWith('A browser') ? Smartphone : Laptop}
                title={plain(device.name)}
                lead={historyOf(device)}
              >
                <ConfirmButton
                  kind="quiet"
                  question={device.current ? `Remove ${thisDevice}?` : 'Remove that device?'}
                  consequence="Once others’ apps have checked in, it can no longer pass as you. It needs a new invite to come back. If it was lost or stolen, renew your pass as well."
                  yes="Remove"
                  run={thenReload(() => actions.revokeDevice({ id: device.id }))}
                >
                  Remove
                </ConfirmButton>
              </Item>
            ))}
          </ul>
        )}
      </Loaded>
      <div class="row wrap">
        {!onPhone && <AddDevice member={member} phone />}
        <AddDevice member={member} phone={false} />
      </div>
      {!member.demo && <Notice>{onPhone ? IN_A_BROWSER : KEY_STORE[member.keyStore]}</Notice>}
    </Section>
  );
}

async function saveExport(): Promise<void> {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([await actions.exportData()]));
  link.download = 'social-pal-data.json';
  link.click();
  URL.revokeObjectURL(link.href);
}

export function MyData({ member }: { member: Member }): JSX.Element {
  const [renewed, setRenewed] = useState(false);
  const group = inline(member.group);
  const hostsIt = member.hosting ? ' This computer will also stop hosting the group.' : '';
  return (
    <Section title="My data">
      <ul class="items">
        <Item
          icon={RefreshCw}
          title="Renew my pass"
          lead={
            renewed
              ? 'Renewed just now.'
              : 'It is how your ties recognise you. Renew it if you have lost a device.'
          }
        >
          <ConfirmButton
            question="Renew your pass?"
            consequence="Until their apps next check in, some people may see you as further away than you are."
            yes="Renew"
            run={() => actions.renew().then(() => setRenewed(true))}
          >
            Renew
          </ConfirmButton>
        </Item>
        <Item icon={Download} title="Export my data" lead="All that the server holds about you.">
          <ActionButton run={saveExport}>Export</ActionButton>
        </Item>
        <Item
          icon={Eraser}
          title="Clear my history"
          lead={`Messages, and what you have taken, are kept on ${thisDevice} alone.`}
        >
          <ConfirmButton
            question="Clear your history?"
            consequence={`Your messages, and the passwords and notes that you have taken, are deleted from ${thisDevice}.`}
            yes="Clear"
            run={actions.clearHistory}
          >
            Clear
          </ConfirmButton>
        </Item>
        <Item icon={LogOut} title="Leave the group" lead="The server erases you and your ties.">
          <ConfirmButton
            kind="danger"
            question={`Leave ${group}?`}
            consequence={`The server erases your name, ties, card and devices. This cannot be undone, though its backups may keep a copy.${hostsIt}`}
            yes="Leave and erase me"
            run={actions.leave}
            otherwise={
              <ForgetButton
                member={member}
              >{`Forget the group on ${thisDevice} instead…`}</ForgetButton>
            }
          >
            Leave
          </ConfirmButton>
        </Item>
        {member.standing !== 'fresh' && (
          <Item
            icon={Unplug}
            title={`Forget the group on ${thisDevice}`}
            lead="For when its server is gone for good."
          >
            <ForgetButton member={member}>Forget</ForgetButton>
          </Item>
        )}
      </ul>
    </Section>
  );
}
