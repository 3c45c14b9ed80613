import type { JSX } from 'preact';
import { CopyButton } from '../../ui/action-button.js';
import { Section } from '../../ui/layout.js';
import { Notice } from '../../ui/notice.js';
import type { Answer } from '../api.js';

type Phones = Answer<'phones'>;

const FAULTS: Record<Exclude<Phones['trust'], 'trusted'>, string> = {
  'self-signed': 'No authority vouches for this server’s certificate.',
  private: 'The certificate is from an authority that only specially set-up phones know.',
  'wrong-name': 'The certificate is for another name than the one in links.',
  expired: 'The certificate has expired.',
};

/** The two things without which phones get nowhere, and how to mend each. */
export function Readiness({ page, trust, relay }: Phones): JSX.Element {
  return (
    <Section title="What phones need">
      {trust === 'trusted' ? (
        <Notice tone="good" action={<CopyButton text={page}>Copy</CopyButton>}>
          Phones open <code>{page}</code> without a warning.
        </Notice>
      ) : (
        <Notice tone="warning">
          <strong>Phones will show “This connection is not private”.</strong> {FAULTS[trust]} To
          mend it, point a domain name at this server and start it with{' '}
          <code class="flag">--domain NAME</code>. Do that before you print posters or send invites,
          as both carry the address. Devices that have joined keep working.
        </Notice>
      )}
      {relay === '' && (
        <Notice tone="warning">
          <strong>Phones will find nobody, as there is no relay.</strong> Start the server with{' '}
          <code class="flag">--relay</code>, or name one that runs apart under Settings.
        </Notice>
      )}
      {relay.startsWith('/') && (
        <Notice tone="good">
          They meet through the relay in this server. Its host can see which network addresses share
          a room, though no result, and members are told so.
        </Notice>
      )}
      {relay.includes('://') && (
        <Notice tone={/^(wss|https):/i.test(relay) ? 'good' : 'warning'}>
          They meet through the relay at <code>{relay}</code>.
          {/^(ws|http):/i.test(relay) && ' A phone’s browser refuses it until it has wss://.'}
        </Notice>
      )}
    </Section>
  );
}
