import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { AccountOverview, TieSources } from '../../../device/contracts/app.js';
import { counted, inline, plain } from '../../../device/wording.js';
import { ActionButton, ConfirmButton } from '../../ui/action-button.js';
import { Avatar } from '../../ui/avatar.js';
import { Button } from '../../ui/button.js';
import { Item, Page, Section } from '../../ui/layout.js';
import { Loaded, type ThenReload } from '../../ui/loaded.js';
import { actions, onPhone, type ScreenProps } from '../api.js';
import { SignInWait } from '../parts/sign-in-wait.js';
import { MyCard } from './my-card.js';
import { Sources } from './sources.js';

const FIRST_SHOWN = 8;
const MORE_SHOWN = 200;

interface ListProps {
  account: AccountOverview;
  thenReload: ThenReload;
}

function sourceOf({ kind, name }: { kind: string; name: string }): string {
  if (kind === 'in-person') return 'Added in person';
  return kind === 'contacts' ? 'From address books' : `From ${inline(name)}`;
}

function Proposals({ account, thenReload }: ListProps): JSX.Element | null {
  if (account.proposals.length === 0) return null;
  const answer = (id: string, accept: boolean): (() => unknown) =>
    thenReload(() => actions.answerProposal({ id, accept }));
  return (
    <Section title="Suggested ties" lead="Each counts once you both confirm.">
      <ul class="items">
        {account.proposals.map(({ id, name, kiosk, confirmed }) => (
          <Item
            key={id}
            figure={<Avatar name={name} length={null} />}
            title={plain(name)}
            lead={confirmed ? 'Waiting for them to confirm' : `Suggested at ${inline(kiosk)}`}
          >
            <ActionButton run={answer(id, false)}>
              {confirmed ? 'Withdraw' : 'Decline'}
            </ActionButton>
            {!confirmed && (
              <ActionButton kind="primary" run={answer(id, true)}>
                Confirm
              </ActionButton>
            )}
          </Item>
        ))}
      </ul>
    </Section>
  );
}

function TieList({ account: { ties }, thenReload }: ListProps): JSX.Element {
  const [shown, setShown] = useState(FIRST_SHOWN);
  const [query, setQuery] = useState('');
  const found = ties.filter((tie) => tie.name.toLowerCase().includes(query.trim().toLowerCase()));
  if (ties.length === 0) {
    return (
      <Section
        title="No ties yet"
        lead={`Pick someone you know under Nearby and choose “Add as a tie”${onPhone ? '' : ', or bring ties in below'}.`}
      />
    );
  }
  return (
    <Section title={counted(ties.length, 'direct tie')}>
      {ties.length > FIRST_SHOWN && (
        <input
          type="search"
          aria-label="Search my ties"
          placeholder="Search my ties"
          value={query}
          onInput={(event) => setQuery(event.currentTarget.value)}
        />
      )}
      <ul class="items">
        {found.slice(0, shown).map(({ id, name, sources }) => (
          <Item
            key={id}
            figure={<Avatar name={name} length={1} />}
            title={plain(name)}
            lead={sources.map(sourceOf).join(' · ')}
          >
            <ConfirmButton
              kind="quiet"
              aria-label={`Remove ${plain(name)}`}
              question={`Remove your tie with ${inline(name)}?`}
              consequence="It stops counting for both of you. Other people’s apps notice within a day or two."
              yes="Remove"
              run={thenReload(() => actions.removeTie({ id }))}
            >
              Remove
            </ConfirmButton>
          </Item>
        ))}
      </ul>
      {found.length > shown && (
        <Button onClick={() => setShown(shown + MORE_SHOWN)}>
          Show {Math.min(found.length - shown, MORE_SHOWN)} more
        </Button>
      )}
    </Section>
  );
}

export function Ties({ state }: ScreenProps): JSX.Element {
  const both = (): Promise<[AccountOverview, TieSources | null]> =>
    Promise.all([actions.account(), onPhone ? null : actions.tieSources()]);
  return (
    <Page title="My ties" lead="The people you know directly. Nobody nearby is shown this list.">
      <Loaded from={both}>
        {([account, sources], thenReload) => (
          <>
            <Proposals account={account} thenReload={thenReload} />
            <TieList account={account} thenReload={thenReload} />
            {sources && <Sources sources={sources} thenReload={thenReload} />}
            <MyCard />
          </>
        )}
      </Loaded>
      <SignInWait state={state} />
    </Page>
  );
}
