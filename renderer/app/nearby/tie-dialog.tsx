import type { JSX } from 'preact';
import type { Member, Peer } from '../../../device/contracts/app.js';
import { inline, nameOf } from '../../../device/wording.js';
import { ActionButton, ConfirmButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Dialog } from '../../ui/dialog.js';
import { attempt } from '../../ui/failures.js';
import { Form } from '../../ui/form.js';
import { Notice } from '../../ui/notice.js';
import { actions } from '../api.js';

export const TIE_TELLS =
  'This shows them your name and your ID, which may be your email address, and you compare a short code. Unlike anything else you do with someone nearby, this tells the group’s server: it records that you two know each other.';

function Waiting({ children }: { children: string }): JSX.Element {
  return (
    <p class="row muted" role="status">
      <span class="spinner" /> {children}
    </p>
  );
}

function TieDialog({ peer, tie }: { peer: Peer; tie: NonNullable<Peer['tie']> }): JSX.Element {
  const name = inline(nameOf(peer));
  const target = { peer: peer.id };
  const close = (): void => void attempt(() => actions.cancelTie(target));
  const over = ['saving', 'done', 'cancelled'].includes(tie.stage);
  return (
    <Dialog title={`Add ${name} as a tie`} onClose={close}>
      {tie.code && !over && (
        <>
          <p>Look at their screen. Does it show your name and this same code?</p>
          <p class="tie-code">{tie.code}</p>
        </>
      )}
      {tie.stage === 'asked' && <Waiting>Waiting for them to agree…</Waiting>}
      {tie.stage === 'confirmed' && <Waiting>Waiting for them to confirm…</Waiting>}
      {tie.stage === 'saving' && (
        <Waiting>It counts once both devices have told the server…</Waiting>
      )}
      {tie.stage === 'done' && <Notice tone="good">You and {name} are now direct ties.</Notice>}
      {tie.stage === 'cancelled' && (
        <Notice tone="warning">They cancelled, or the connection broke. No tie was added.</Notice>
      )}
      {tie.stage === 'comparing' ? (
        <Form
          submit="The codes match"
          run={() => actions.confirmTie(target)}
          beside={<Button onClick={close}>They differ</Button>}
        />
      ) : (
        <div class="row end">
          <Button onClick={close}>{over ? 'Done' : 'Cancel'}</Button>
        </div>
      )}
    </Dialog>
  );
}

/** Someone's request is only a banner. The dialog is for a tie that I have asked for or agreed to. */
export function TieRequests({ member }: { member: Member }): JSX.Element {
  const asker = member.peers.find((peer) => peer.tie?.stage === 'invited');
  const partner = member.peers.find((peer) => peer.tie && peer.tie.stage !== 'invited');
  const answers = asker && (
    <>
      <ActionButton run={() => actions.cancelTie({ peer: asker.id })}>Decline</ActionButton>
      <ConfirmButton
        kind="primary"
        question={`Add ${inline(nameOf(asker))} as a tie?`}
        consequence={TIE_TELLS}
        yes="Compare codes"
        run={() => actions.proposeTie({ peer: asker.id })}
      >
        Continue
      </ConfirmButton>
    </>
  );
  return (
    <>
      {asker && (
        <Notice key={asker.id} action={answers}>
          <span class="sentence">{inline(nameOf(asker))} would like to add you as a tie.</span>
        </Notice>
      )}
      {partner?.tie && <TieDialog key={partner.id} peer={partner} tie={partner.tie} />}
    </>
  );
}
