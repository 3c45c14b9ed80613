import { ArrowLeft, Bell, BellOff, Eye, Hand, UserRoundPlus } from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Card, Member, Peer } from '../../../device/contracts/app.js';
import { inline, listed, nameOf, plain, sentenceOf } from '../../../device/wording.js';
import { ActionButton, ConfirmButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Notice } from '../../ui/notice.js';
import { PathPicture } from '../../ui/path-picture.js';
import { CheckedIn } from '../../ui/person-list.js';
import { actions } from '../api.js';
import { OfferItem } from '../share/offer.js';
import { CARD_FIELDS } from '../ties/my-card.js';
import { Composer, Conversation } from './conversation.js';
import { TIE_TELLS } from './tie-dialog.js';

const MOST_COMMON_NAMED = 30;

function CardFacts({ card }: { card: Card }): JSX.Element {
  return (
    <dl class="facts">
      {CARD_FIELDS.filter(([field]) => card[field]).map(([field, label]) => (
        <div key={field}>
          <dt>{label}</dt>
          <dd dir="auto">{plain(card[field])}</dd>
        </div>
      ))}
    </dl>
  );
}

function Gestures({ peer, member }: { peer: Peer; member: Member }): JSX.Element {
  const target = { peer: peer.id };
  const name = inline(nameOf(peer));
  return (
    <div class="row wrap gestures">
      <ActionButton icon={Hand} run={() => actions.wave(target)}>
        Wave
      </ActionButton>
      {peer.length !== 0 && peer.length !== 1 && (
        <ConfirmButton
          icon={UserRoundPlus}
          question={`Add ${name} as a tie?`}
          consequence={TIE_TELLS}
          yes="Ask them"
          run={() => actions.proposeTie(target)}
        >
          Add as a tie
        </ConfirmButton>
      )}
      {!peer.seesMyName && (
        <ConfirmButton
          icon={Eye}
          question={`Show your name to ${name}?`}
          consequence={`They know you as ${member.alias}, and will see that you are ${inline(member.name)}. Nobody else will, and they don’t get your ID.`}
          yes="Show my name"
          run={() => actions.reveal(target)}
        >
          Reveal my name
        </ConfirmButton>
      )}
    </div>
  );
}

interface PanelProps {
  peer: Peer;
  /** They have left since the panel was opened. */
  gone: boolean;
  member: Member;
  close(): void;
}

export function PersonPanel({ peer, gone, member, close }: PanelProps): JSX.Element {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), []);
  const reachable = !gone && !peer.atKiosk;
  const { common, length } = peer;
  const closeOnEscape = (event: KeyboardEvent): void => {
    if (event.key === 'Escape' && !document.querySelector('dialog')) close();
  };
  return (
    <section class="side person" aria-label={nameOf(peer)} onKeyDown={closeOnEscape}>
      <header class="row">
        <Button kind="quiet" icon={ArrowLeft} title="Back to everyone" onClick={close} />
        <h2 class="grow one-line" ref={heading} tabIndex={-1} title={nameOf(peer)}>
          <bdi>{nameOf(peer)}</bdi>
        </h2>
        {reachable && (
          <ActionButton
            kind="quiet"
            icon={peer.muted ? BellOff : Bell}
            title={peer.muted ? 'Unmute' : 'Mute'}
            run={() => actions.mute({ peer: peer.id, muted: !peer.muted })}
          />
        )}
      </header>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <div class="scroll stack" tabIndex={0}>
        <PathPicture me={member.name} person={peer} />
        <div class="summary">
          <p>{sentenceOf(peer)}</p>
          {common.length > (length === 1 ? 0 : 3) && (
            <small>In common: {listed(common, MOST_COMMON_NAMED)}</small>
          )}
          {length === null && (
            <small>You may still be linked in ways the group doesn’t know.</small>
          )}
          {peer.name === null && <small>This is a made-up name. They haven’t shown theirs.</small>}
          <CheckedIn person={peer} />
        </div>
        {reachable && <Gestures peer={peer} member={member} />}
        {gone && <Notice>They are no longer nearby.</Notice>}
        {peer.muted && <Notice>Muted. You get no waves, messages or requests from them.</Notice>}
        {peer.card && <CardFacts card={peer.card} />}
        {reachable && peer.offers.length > 0 && (
          <ul class="items">
            {peer.offers.map((offer) => (
              <OfferItem key={offer.id} offer={offer} from={peer} />
            ))}
          </ul>
        )}
        <Conversation peer={peer} />
      </div>
      {reachable && <Composer peer={peer} />}
    </section>
  );
}
