// The ways to find people on a network that hides them.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Member } from '../../../device/contracts/app.js';
import { Button } from '../../ui/button.js';
import { Dialog } from '../../ui/dialog.js';
import { attempt } from '../../ui/failures.js';
import { Switch, TextField } from '../../ui/fields.js';
import { Form } from '../../ui/form.js';
import { Section } from '../../ui/layout.js';
import { asSentence } from '../../ui/use-task.js';
import { actions, type ScreenProps } from '../api.js';

export function ConnectByAddress({ member }: { member: Member }): JSX.Element {
  const [address, setAddress] = useState('');
  const [reached, setReached] = useState<string>();
  const connect = (): Promise<void> =>
    actions.connectTo({ address }).then(() => setReached(address));
  const result = (
    <small role="status">{reached === address && 'Connected. Look under Nearby.'}</small>
  );
  return (
    <Section
      title="Connect by address"
      lead="If someone doesn’t appear by themselves, one of you can enter the other’s address."
    >
      {member.addresses.length > 0 && (
        <p class="row wrap">
          Yours is
          {member.addresses.map((own) => (
            <code key={own} class="address">
              {own}
            </code>
          ))}
        </p>
      )}
      <Form submit="Connect" run={connect} beside={result}>
        <TextField
          label="Their address"
          placeholder="192.168.1.20:40123"
          required
          value={address}
          onChange={setAddress}
        />
      </Form>
    </Section>
  );
}

const RELAY_STATUS = {
  off: 'Not in use at the moment',
  connecting: 'Connecting',
  connected: 'Connected',
  failed: 'Not working, still trying',
};

function RelayDialog({ close }: { close(): void }): JSX.Element {
  const [url, setUrl] = useState('');
  const [room, setRoom] = useState('');
  const turnOn = (): Promise<void> => actions.changeSettings({ relay: { url, room } }).then(close);
  return (
    <Dialog title="Use a relay?" onClose={close}>
      <p>
        The relay learns your public address, when you are connected, and which addresses talk to
        each other and how much. It can tell that you are all in one group, but not who you are, and
        it can’t read names, distances or messages.
      </p>
      <Form submit="Turn it on" run={turnOn} beside={<Button onClick={close}>Cancel</Button>}>
        <TextField
          label="The relay’s address"
          hint="Whoever runs your group can tell you."
          placeholder="wss://relay.example.org"
          required
          value={url}
          onChange={setUrl}
        />
        <TextField
          label="Room code (optional)"
          hint="Anyone in your group with the same code appears as nearby, wherever they are. Without one, you meet those who share your internet connection."
          value={room}
          onChange={setRoom}
        />
      </Form>
    </Dialog>
  );
}

export function Relay({ state, member }: Omit<ScreenProps, 'go'>): JSX.Element {
  const { relay } = state.settings;
  const { problem } = member.relay;
  const [asking, setAsking] = useState(false);
  const turnOff = (): unknown => attempt(() => actions.changeSettings({ relay: null }));
  return (
    <div class="card">
      <Switch
        label="Use a relay"
        hint={
          relay
            ? `${relay.url}: ${RELAY_STATUS[member.relay.state]}. ${problem ? asSentence(problem) : ''}`
            : 'For guest Wi-Fi that keeps devices from talking to each other.'
        }
        checked={relay !== null || asking}
        onChange={(on) => (on ? setAsking(true) : turnOff())}
      />
      {asking && <RelayDialog close={() => setAsking(false)} />}
    </div>
  );
}
