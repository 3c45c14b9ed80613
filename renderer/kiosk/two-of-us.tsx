import { CircleCheck, Link } from 'lucide';
import type { JSX } from 'preact';
import type { ProposedTie } from '../../device/contracts/kiosk.js';
import { counted, distanceOf, inline, nameOf, type Person } from '../../device/wording.js';
import { Button } from '../ui/button.js';
import { Icon } from '../ui/icon.js';
import { Notice } from '../ui/notice.js';
import { PathPicture } from '../ui/path-picture.js';
import { QrCode } from '../ui/qr-code.js';
import { actions } from './api.js';

const MOST_NAMED = 12;

function CommonTies({ other: { length, common, via } }: { other: Person }): JSX.Element {
  if (length === null)
    return <p class="muted">You may still be connected in ways not known here.</p>;
  if (length > 2)
    return (
      <p class="muted">
        Through {counted(via, 'person', 'people')}. Past two steps, nobody on the path is named.
      </p>
    );
  if (common.length === 0) return <p class="muted">You have no ties in common.</p>;
  return (
    <>
      <p class="muted">You both know</p>
      <ul class="common">
        {common.slice(0, MOST_NAMED).map((name, index) => (
          <li key={index}>{inline(name)}</li>
        ))}
        {common.length > MOST_NAMED && <li>{counted(common.length - MOST_NAMED, 'other')}</li>}
      </ul>
    </>
  );
}

function Confirming({ tie, names }: { tie: ProposedTie; names: string[] }): JSX.Element {
  if (tie.state === 'tied')
    return <Notice tone="good">You have both confirmed it: the tie is added.</Notice>;
  if (tie.state === 'declined') return <Notice tone="warning">The tie was declined.</Notice>;
  return (
    <>
      <h3>It counts once you both confirm</h3>
      <p class="muted">
        {tie.links
          ? 'Scan the code by your name with your phone, or confirm it in your own Social PaL within a week.'
          : 'Each of you will be asked in your own Social PaL, and has a week to answer.'}
      </p>
      <div class="confirmations">
        {names.map((name, side) => (
          <figure key={side}>
            {tie.links && !tie.confirmed[side] && (
              <QrCode text={tie.links[side]!} label={`The link for ${inline(name)}`} />
            )}
            {tie.confirmed[side] && <Icon of={CircleCheck} />}
            <figcaption>
              <strong>{inline(name)}</strong>
              <small>{tie.confirmed[side] ? 'Confirmed' : 'Not yet confirmed'}</small>
            </figcaption>
          </figure>
        ))}
      </div>
      {tie.links && (
        <Button kind="quiet" onClick={() => actions.proposeTie()}>
          Show new codes
        </Button>
      )}
    </>
  );
}

export function TwoOfUs(props: {
  me: string;
  other: Person;
  tie: ProposedTie | null;
}): JSX.Element {
  const { me, other, tie } = props;
  return (
    <div class="two-of-us">
      <section>
        <PathPicture me={me} meLabel={inline(me)} person={other} />
        <h2>{distanceOf(other.length)}</h2>
        <CommonTies other={other} />
        {!tie && other.length !== 1 && (
          <Button kind="primary" icon={Link} onClick={() => actions.proposeTie()}>
            Propose a tie
          </Button>
        )}
      </section>
      {tie && (
        <section class="card">
          <Confirming tie={tie} names={[me, nameOf(other)]} />
        </section>
      )}
    </div>
  );
}
