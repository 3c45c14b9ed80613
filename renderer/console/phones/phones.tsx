import { MapPin, Printer } from 'lucide';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { inline, plain } from '../../../device/wording.js';
import { ConfirmButton, CopyButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Select, TextField } from '../../ui/fields.js';
import { Form } from '../../ui/form.js';
import { Item, Page, Section } from '../../ui/layout.js';
import { Loaded, type ThenReload } from '../../ui/loaded.js';
import { Alerts } from '../alerts.js';
import { type Answer, call } from '../api.js';
import type { Paper } from '../kiosks/badge-sheets.js';
import { PAPERS, usualPaper } from '../kiosks/badges.js';
import { Mail } from './mail.js';
import { Posters } from './posters.js';
import { Readiness } from './readiness.js';

type Places = Answer<'phones'>['places'];

interface PlaceListProps {
  places: Places;
  thenReload: ThenReload;
  show(places: Places): void;
}

function PlaceList({ places, thenReload, show }: PlaceListProps): JSX.Element {
  const [name, setName] = useState('');
  const add = thenReload(() => call('addPlace', { name }).then(() => setName('')));
  return (
    <Section title="Places" lead="Those who scan the same poster see each other.">
      {places.length === 0 && <p class="empty">There is no place yet.</p>}
      {places.length > 0 && (
        <ul class="items">
          {places.map((place) => (
            <Item key={place.code} icon={MapPin} title={plain(place.name)}>
              <Button onClick={() => show([place])}>Poster</Button>
              <CopyButton text={place.link}>Copy the link</CopyButton>
              <ConfirmButton
                kind="danger"
                run={thenReload(() => call('removePlace', { name: place.name }))}
                question={`Remove ${inline(place.name)}?`}
                consequence="It leaves this list. Posters that are printed go on working, so take them down."
                yes="Remove the place"
              >
                Remove
              </ConfirmButton>
            </Item>
          ))}
        </ul>
      )}
      {places.length > 1 && (
        <div class="row end">
          <Button icon={Printer} onClick={() => show(places)}>
            All posters
          </Button>
        </div>
      )}
      <div class="one-field">
        <Form submit="Add the place" run={add}>
          <TextField
            label="Name of a new place"
            placeholder="Such as Coffee bar"
            required
            maxLength={80}
            value={name}
            onChange={setName}
          />
        </Form>
      </div>
    </Section>
  );
}

export function Phones(): JSX.Element {
  const [shown, setShown] = useState<Pick<Answer<'phones'>, 'places' | 'event'>>();
  const [paper, setPaper] = useState<Paper>(usualPaper);
  if (shown) {
    return (
      <Page title="Posters" lead="Print them at full size, and hang each at eye level.">
        <div class="row wrap poster-tools">
          <Select label="Paper" value={paper} options={PAPERS} onChange={setPaper} />
          <Button onClick={() => setShown(undefined)}>Back</Button>
          <Button kind="primary" icon={Printer} onClick={() => window.print()}>
            Print
          </Button>
        </div>
        <Posters {...shown} paper={paper} />
      </Page>
    );
  }
  return (
    <Page title="Phones" lead="People join in their phone’s browser, with nothing to install.">
      <Alerts />
      <Loaded from={() => call('phones', {})}>
        {(phones, thenReload) => (
          <>
            <Readiness {...phones} />
            <PlaceList
              places={phones.places}
              thenReload={thenReload}
              show={(places) => setShown({ places, event: phones.event })}
            />
          </>
        )}
      </Loaded>
      <Section
        title="Invites by mail"
        lead="Send everyone theirs. People on the roster can then also ask for their own link."
      >
        <Loaded from={() => call('mail', {})}>{(first) => <Mail first={first} />}</Loaded>
      </Section>
    </Page>
  );
}
