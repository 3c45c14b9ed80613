import { MapPin } from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Room, RoomsView } from '../../../device/contracts/app.js';
import { inline, plain } from '../../../device/wording.js';
import { ActionButton, CopyButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Dialog } from '../../ui/dialog.js';
import { attempt } from '../../ui/failures.js';
import { Form } from '../../ui/form.js';
import { Item, Page, Section } from '../../ui/layout.js';
import { Notice } from '../../ui/notice.js';
import { QrCode } from '../../ui/qr-code.js';
import { actions, onPhone, type ScreenProps } from '../api.js';
import { LinkForm, ScanButton } from './link-reader.js';
import { hindranceOf, RelayNote } from './relay-note.js';

/** Someone who is showing their code is found well within this. */
const SEEK_MS = 12_000;

export function takeRoomLink({ go }: Pick<ScreenProps, 'go'>): (link: string) => Promise<void> {
  return (link) => actions.enterRoom({ link }).then(() => go('nearby'));
}

function PlaceCard({ place }: { place: NonNullable<RoomsView['place']> }): JSX.Element {
  const lead = { connected: 'You are here', connecting: 'Getting in…' }[place.state as string];
  return (
    <div class="card stack">
      <ul class="items">
        <Item icon={MapPin} title={plain(place.name)} lead={lead ?? 'Waiting to get in'}>
          <ActionButton run={actions.leavePlace}>Leave</ActionButton>
        </Item>
      </ul>
      <details>
        <summary>Bring someone here</summary>
        <div class="my-code">
          <QrCode text={place.link} label="The place’s code" />
          <CopyButton text={place.link}>Copy the link</CopyButton>
        </div>
      </details>
    </div>
  );
}

export function Places(props: ScreenProps): JSX.Element {
  const { place, relay } = props.member.rooms;
  const take = takeRoomLink(props);
  return (
    <Page title="Places" lead="Everyone in a place sees the others, on any network.">
      {!relay && (
        <Notice>Your group has no relay yet, which places need. Ask whoever runs it.</Notice>
      )}
      {place && <PlaceCard place={place} />}
      <Section
        title={place ? 'Go to another place' : 'You are in no place'}
        lead="A place’s code is on its poster or its kiosk. You stay until you leave, or for 12 hours."
      >
        {onPhone ? (
          <ScanButton kind="primary" take={take}>
            Scan a place’s code
          </ScanButton>
        ) : (
          <LinkForm label="The place’s link" submit="Join the place" take={take} />
        )}
      </Section>
      <RelayNote relay={relay} />
    </Page>
  );
}

/** Any web page can open a room's link, so following one enters nothing until the user agrees. */
export function FollowedRoom({ state, member, go }: ScreenProps): JSX.Element | null {
  const { calledTo } = state;
  if (!calledTo) return null;
  const place = calledTo.kind === 'place' && inline(calledTo.name);
  const decline = (): void => void attempt(() => actions.answerCall({ accept: false }));
  const accept = (): Promise<void> => actions.answerCall({ accept: true }).then(() => go('nearby'));
  return (
    <Dialog
      title={place ? `Join ${place}?` : 'Meet the person whose code this is?'}
      onClose={decline}
    >
      <p>
        {place
          ? 'You will see who from your group is here, and they will see you.'
          : 'You will both see how you are linked.'}
      </p>
      <RelayNote relay={member.rooms.relay} />
      <Form
        submit={place ? 'Join this place' : 'Continue'}
        run={accept}
        beside={<Button onClick={decline}>Not now</Button>}
      />
    </Dialog>
  );
}

function Seeking({ room }: { room: Room }): JSX.Element {
  const [late, setLate] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setLate(true), SEEK_MS);
    return () => clearTimeout(timer);
  }, []);
  const hindrance =
    hindranceOf(room) ??
    (late && 'Nobody answers. The code may be old or another group’s: ask them to show it again.');
  return (
    <Notice
      tone={hindrance ? 'warning' : 'info'}
      action={<ActionButton run={actions.stopSeeking}>Cancel</ActionButton>}
    >
      {hindrance || 'Finding them…'}
    </Notice>
  );
}

export function RoomBanners({ rooms: { place, seeking } }: { rooms: RoomsView }): JSX.Element {
  return (
    <>
      {seeking && <Seeking key={seeking.link} room={seeking} />}
      {place && place.state !== 'paused' && <Notice tone="warning">{hindranceOf(place)}</Notice>}
    </>
  );
}
