import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { LIMITS, type Member, type Secret, type Share } from '../../../device/contracts/app.js';
import { listed, plain } from '../../../device/wording.js';
import { ActionButton } from '../../ui/action-button.js';
import { Choice, Select, TextField } from '../../ui/fields.js';
import { Form } from '../../ui/form.js';
import { Item, Page, Section } from '../../ui/layout.js';
import { Notice } from '../../ui/notice.js';
import { dayAndTime } from '../../ui/time.js';
import { actions, type ScreenProps } from '../api.js';
import { reachOf, reachOptions } from '../parts/reach.js';
import { KIND_ICONS, OfferItem, TakenItem } from './offer.js';

const KINDS: { value: Secret['kind']; label: string }[] = [
  { value: 'wifi', label: 'A Wi-Fi password' },
  { value: 'note', label: 'A note' },
];

const DURATIONS = [
  { value: 15, label: '15 minutes' },
  { value: 60, label: '1 hour' },
  { value: 240, label: '4 hours' },
  { value: 480, label: '8 hours' },
  { value: 1440, label: '24 hours' },
];

function NewShare({ member }: { member: Member }): JSX.Element {
  const farthest = member.selfReportedTies ? 1 : member.maxLength;
  const [kind, setKind] = useState<Secret['kind']>('wifi');
  const [title, setTitle] = useState('');
  const [text, setText] = useState('');
  const [chosen, setWithin] = useState(2);
  const [minutes, setMinutes] = useState(60);
  const within = Math.min(chosen, farthest);
  const wifi = kind === 'wifi';
  const share = async (): Promise<void> => {
    const secret: Secret = wifi
      ? { kind, ssid: title, password: text, security: 'WPA' }
      : { kind, title, text };
    await actions.share({ secret, within, minutes });
    setTitle('');
    setText('');
  };
  return (
    <Form submit="Start sharing" run={share}>
      <div class="across">
        <Choice label="What to share" value={kind} options={KINDS} onChange={setKind} />
      </div>
      <div class={wifi ? 'columns' : 'stack'}>
        <TextField
          label={wifi ? 'Network name' : 'Title'}
          required
          maxLength={wifi ? 32 : LIMITS.name}
          value={title}
          onChange={setTitle}
        />
        <TextField
          label={wifi ? 'Password' : 'Note'}
          required
          rows={wifi ? undefined : 3}
          maxLength={wifi ? 64 : LIMITS.note}
          value={text}
          onChange={setText}
        />
      </div>
      <div class="columns">
        <Select
          label="With"
          value={within}
          options={reachOptions(farthest, within)}
          onChange={setWithin}
        />
        <Select label="For" value={minutes} options={DURATIONS} onChange={setMinutes} />
      </div>
      {member.selfReportedTies && (
        <Notice>
          In this group anyone can claim a tie through their address book, so you can share with
          your direct ties only.
        </Notice>
      )}
    </Form>
  );
}

function ShareItem({ share }: { share: Share }): JSX.Element {
  const { takers } = share;
  const lead = (
    <>
      {reachOf(share.within)}, until {dayAndTime(share.expiresAt)}
      <br />
      {takers.length > 0 ? `Taken by ${listed(takers, takers.length)}` : 'Nobody has taken it yet'}
    </>
  );
  return (
    <Item icon={KIND_ICONS[share.kind]} title={plain(share.title)} lead={lead}>
      <ActionButton run={() => actions.stopSharing({ id: share.id })}>Stop</ActionButton>
    </Item>
  );
}

export function ShareScreen({ member }: ScreenProps): JSX.Element {
  const offers = member.peers.flatMap((from) =>
    from.offers.filter((offer) => !offer.taken).map((offer) => ({ offer, from })),
  );
  return (
    <Page title="Share" lead="Hand something to the people near you who are close enough.">
      {member.paused && <Notice tone="warning">Nothing is shared while you are paused.</Notice>}
      {offers.length + member.taken.length > 0 && (
        <Section title="Shared with you">
          <ul class="items">
            {offers.map((props) => (
              <OfferItem key={props.from.id + props.offer.id} {...props} />
            ))}
            {member.taken.map((taken) => (
              <TakenItem key={taken.id} taken={taken} />
            ))}
          </ul>
        </Section>
      )}
      {member.shares.length > 0 && (
        <Section title="You are sharing">
          <ul class="items">
            {member.shares.map((share) => (
              <ShareItem key={share.id} share={share} />
            ))}
          </ul>
        </Section>
      )}
      <Section
        title="Share something"
        lead="Only their device can read it, and you see who took it."
      >
        <NewShare member={member} />
      </Section>
    </Page>
  );
}
