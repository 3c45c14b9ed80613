import { BookUser, Link } from 'lucide';
import type { JSX } from 'preact';
import type { TieSources } from '../../../device/contracts/app.js';
import { counted, inline, plain } from '../../../device/wording.js';
import { ActionButton, ConfirmButton } from '../../ui/action-button.js';
import { Item, Section } from '../../ui/layout.js';
import type { ThenReload } from '../../ui/loaded.js';
import { asSentence } from '../../ui/use-task.js';
import { actions } from '../api.js';
import { ContactsTarget } from './contacts-drop.js';

type Linkable = TieSources['providers'][number];

function standingOf({ link }: Linkable): string {
  if (!link) return 'Not linked';
  return link.problem ? asSentence(link.problem) : `Linked, with ${counted(link.ties, 'tie')}`;
}

function ProviderItem(props: { provider: Linkable; thenReload: ThenReload }): JSX.Element {
  const { id, label, link } = props.provider;
  const input = { provider: id };
  return (
    <Item icon={Link} title={plain(label)} lead={standingOf(props.provider)}>
      {(!link || link.problem) && (
        <ActionButton run={props.thenReload(() => actions.link(input))}>
          {link ? 'Sign in again' : 'Link'}
        </ActionButton>
      )}
      {link && (
        <ConfirmButton
          kind="quiet"
          question={`Unlink ${inline(label)}?`}
          consequence="The ties that came from it alone stop counting."
          yes="Unlink"
          run={props.thenReload(() => actions.unlink(input))}
        >
          Unlink
        </ConfirmButton>
      )}
    </Item>
  );
}

/** The accounts and address books that my ties come from. */
export function Sources(props: { sources: TieSources; thenReload: ThenReload }): JSX.Element {
  const { sources, thenReload } = props;
  return (
    <Section title="Bring in more ties">
      <ul class="items">
        {sources.providers.map((provider) => (
          <ProviderItem key={provider.id} provider={provider} thenReload={thenReload} />
        ))}
        {sources.uploaded > 0 && (
          <Item
            icon={BookUser}
            title="Your contacts"
            lead={`${counted(sources.uploaded, 'address', 'addresses')} sent`}
          >
            <ConfirmButton
              kind="quiet"
              question="Take back your contacts?"
              consequence="The server forgets them, and the ties that came from them alone stop counting."
              yes="Take them back"
              run={thenReload(actions.removeContacts)}
            >
              Take back
            </ConfirmButton>
          </Item>
        )}
      </ul>
      <ContactsTarget />
    </Section>
  );
}
