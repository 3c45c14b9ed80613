import { StickyNote, Wifi } from 'lucide';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Offer, Peer, Secret } from '../../../preload/app.js';
import { inline, nameOf, plain } from '../../../preload/person.js';
import { ActionButton, CopyButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Dialog } from '../../ui/dialog.js';
import { Item } from '../../ui/layout.js';
import { QrCode } from '../../ui/qr-code.js';
import { dayAndTime } from '../../ui/time.js';
import { actions } from '../api.js';

export const KIND_ICONS = { wifi: Wifi, note: StickyNote };

/** The text that a phone's camera takes as an invitation to join a Wi-Fi network. */
function wifiCode(network: string, password: string): string {
  const escaped = (text: string): string => text.replace(/[\\;,:"]/g, '\\$&');
  return `WIFI:T:WPA;S:${escaped(network)};P:${escaped(password)};;`;
}

function SecretDialog(props: { title: string; secret: Secret; close(): void }): JSX.Element {
  const { title, secret, close } = props;
  const wifi = secret.kind === 'wifi';
  return (
    <Dialog title={plain(title)} onClose={close}>
      {wifi ? (
        <div class="beside-code">
          <QrCode text={wifiCode(secret.network, secret.password)} label="QR code for the Wi-Fi" />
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

/** Something on offer to me. One click takes it and shows it. */
export function OfferItem({ offer, from }: { offer: Offer; from: Peer }): JSX.Element {
  const [open, setOpen] = useState(false);
  const take = async (): Promise<void> => {
    if (!offer.secret) await actions.take({ peer: from.id, offer: offer.id });
    setOpen(true);
  };
  const terms = offer.secret ? `until ${dayAndTime(offer.until)}` : 'who will see your name';
  return (
    <Item
      icon={KIND_ICONS[offer.kind]}
      title={plain(offer.title)}
      lead={`From ${inline(nameOf(from))}, ${terms}`}
    >
      <ActionButton kind={offer.secret ? undefined : 'primary'} run={take}>
        {offer.secret ? 'Show' : 'Take'}
      </ActionButton>
      {open && offer.secret && (
        <SecretDialog title={offer.title} secret={offer.secret} close={() => setOpen(false)} />
      )}
    </Item>
  );
}
