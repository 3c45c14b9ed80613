import { StickyNote, Wifi } from 'lucide';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Peer, Secret, Taken } from '../../../device/contracts/app.js';
import { inline, nameOf, plain } from '../../../device/wording.js';
import { ActionButton, CopyButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Dialog } from '../../ui/dialog.js';
import { Item } from '../../ui/layout.js';
import { QrCode } from '../../ui/qr-code.js';
import { actions } from '../api.js';

export const KIND_ICONS = { wifi: Wifi, note: StickyNote };

/** The text that a phone's camera takes as an invitation to join a Wi-Fi network. */
function wifiCode({ security, ssid, password }: Extract<Secret, { kind: 'wifi' }>): string {
  const escaped = (text: string): string => text.replace(/[\\;,:"]/g, '\\$&');
  return `WIFI:T:${security};S:${escaped(ssid)};P:${escaped(password)};;`;
}

function SecretDialog(props: { title: string; secret: Secret; close(): void }): JSX.Element {
  const { title, secret, close } = props;
  const wifi = secret.kind === 'wifi';
  return (
    <Dialog title={plain(title)} onClose={close}>
      {wifi ? (
        <div class="beside-code">
          <QrCode text={wifiCode(secret)} label="QR code for the Wi-Fi" />
          <div class="stack grow">
            <div>
              <small>Password</small>
              <code class="password">{plain(secret.password)}</code>
            </div>
            <small>To join from a phone, point its camera at the code.</small>
          </div>
        </div>
      ) : (
        <p class="note" dir="auto">
          {plain(secret.text)}
        </p>
      )}
      <div class="row end">
        <Button onClick={close}>Done</Button>
        <CopyButton kind="primary" text={wifi ? secret.password : secret.text}>
          {wifi ? 'Copy the password' : 'Copy the note'}
        </CopyButton>
      </div>
    </Dialog>
  );
}

/** The secret on show. It is held here, as its offer may leave the screen while it is being read. */
let show: (shown: Pick<Taken, 'title' | 'secret'>) => void = () => {};

export function ShownSecret(): JSX.Element | null {
  const [shown, setShown] = useState<Pick<Taken, 'title' | 'secret'> | null>(null);
  show = setShown;
  return shown && <SecretDialog {...shown} close={() => setShown(null)} />;
}

/** Something on offer to me. One click takes it and shows it. */
export function OfferItem({
  offer,
  from,
}: {
  offer: Peer['offers'][number];
  from: Peer;
}): JSX.Element {
  const { id, kind, title, taken } = offer;
  const take = async (): Promise<void> =>
    show({ title, secret: await actions.take({ peer: from.id, offer: id }) });
  const lead = `From ${inline(nameOf(from))}${taken ? '' : ', who will see your name and your ID, which may be your email address'}`;
  return (
    <Item icon={KIND_ICONS[kind]} title={plain(title)} lead={lead}>
      <ActionButton kind={taken ? undefined : 'primary'} run={take}>
        {taken ? 'Show' : 'Take'}
      </ActionButton>
    </Item>
  );
}

export function TakenItem({ taken }: { taken: Taken }): JSX.Element {
  const { id, title, from, secret } = taken;
  return (
    <Item icon={KIND_ICONS[secret.kind]} title={plain(title)} lead={`From ${inline(from)}`}>
      <ActionButton kind="quiet" run={() => actions.forgetTaken({ id })}>
        Forget
      </ActionButton>
      <Button onClick={() => show(taken)}>Show</Button>
    </Item>
  );
}
