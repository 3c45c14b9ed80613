import { KeyRound, Plus } from 'lucide';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { counted, inline, plain } from '../../../device/wording.js';
import { ConfirmButton, CopyButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Item, Page, Section } from '../../ui/layout.js';
import { Loaded, type ThenReload } from '../../ui/loaded.js';
import { type Answer, call } from '../api.js';
import { type Editing, ProviderForm } from './provider-form.js';

/** The kind itself or, where that is taken, the first free one of `kind-2`, `kind-3` and so on. */
function freeId(kind: string, taken: { id: string }[]): string {
  for (let count = 1; ; count++) {
    const id = count === 1 ? kind : `${kind}-${count}`;
    if (!taken.some((provider) => provider.id === id)) return id;
  }
}

function ProviderList(props: Answer<'providers'> & { thenReload: ThenReload }): JSX.Element {
  const { kinds, providers, redirectUris, redirectWarning, signInLink, thenReload } = props;
  const [editing, setEditing] = useState<Editing>();
  if (editing) {
    const close = (): void => setEditing(undefined);
    return (
      <ProviderForm
        {...editing}
        redirectUris={redirectUris}
        redirectWarning={redirectWarning}
        onCancel={close}
        onSaved={() => thenReload(() => {})().then(close)}
      />
    );
  }
  return (
    <>
      {providers.length > 0 && (
        <Section title="Your providers">
          <ul class="items">
            {providers.map((saved) => {
              const { id, label, accounts, failing, lastError } = saved;
              const kind = kinds.find((one) => one.kind === saved.kind)!;
              const trouble = failing > 0 ? `, ${failing} failing: ${plain(lastError ?? '')}` : '';
              return (
                <Item
                  key={id}
                  icon={KeyRound}
                  title={plain(label)}
                  lead={counted(accounts, 'linked account') + trouble}
                >
                  <Button onClick={() => setEditing({ id, kind, saved })}>Change or test</Button>
                  <ConfirmButton
                    kind="danger"
                    run={thenReload(() => call('removeProvider', { id }))}
                    question={`Remove ${inline(label)}?`}
                    consequence="The ties that came from it stop counting. Those who joined through it stay members."
                    yes="Remove the provider"
                  >
                    Remove
                  </ConfirmButton>
                </Item>
              );
            })}
          </ul>
          <div class="row footer">
            <p class="grow muted">
              One link serves everyone. They paste it into the app under Join a group, then sign in.
            </p>
            <CopyButton text={signInLink}>Copy the link</CopyButton>
          </div>
        </Section>
      )}
      <Section
        title="Add a provider"
        lead="You first register an application with the provider, and then enter its details here."
      >
        <ul class="items">
          {kinds.map((kind) => (
            <Item key={kind.kind} title={kind.label} lead={kind.summary}>
              <Button
                icon={Plus}
                aria-label={`Add ${kind.label}`}
                onClick={() => setEditing({ id: freeId(kind.kind, providers), kind })}
              >
                Add
              </Button>
            </Item>
          ))}
        </ul>
      </Section>
    </>
  );
}

export function Providers(): JSX.Element {
  return (
    <Page
      title="Sign-in"
      lead="With a provider, people join with an account that they have, and need no invite."
    >
      <Loaded from={() => call('providers', {})}>
        {(answer, thenReload) => <ProviderList {...answer} thenReload={thenReload} />}
      </Loaded>
    </Page>
  );
}
