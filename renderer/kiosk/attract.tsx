import { Ban, MapPin } from 'lucide';
import type { JSX } from 'preact';
import type { KioskState } from '../../device/contracts/kiosk.js';
import { counted, inline, plain } from '../../device/wording.js';
import { Icon } from '../ui/icon.js';
import { QrCode } from '../ui/qr-code.js';
import { asSentence } from '../ui/use-task.js';
import { Notices } from './notices.js';
import { SignIn } from './sign-in.js';
import { StaffButton } from './staff.js';

function Revoked(): JSX.Element {
  return (
    <div class="sign-in" role="alert">
      <span class="emblem">
        <Icon of={Ban} />
      </span>
      <h2>This kiosk is out of service</h2>
      <p class="muted">The organiser has revoked it, and it has forgotten everyone.</p>
    </div>
  );
}

/** The way into this kiosk's place, for members' phones. */
function PlaceCode({ place }: { place: NonNullable<KioskState['place']> }): JSX.Element {
  return (
    <section class="place" aria-label="For phones">
      {place.state !== 'no-relay' && <QrCode text={place.link} label="The link of this place" />}
      <div>
        <h2>{inline(place.name ?? '')}</h2>
        <p role="status">
          {place.problem
            ? `Phones can’t see this kiosk for now. ${asSentence(place.problem)}`
            : 'Point your phone’s camera here to see who is in this place.'}
        </p>
      </div>
    </section>
  );
}

/** What the kiosk shows between visits. */
export function Attract({ state }: { state: KioskState }): JSX.Element {
  const { branding, checkedIn } = state;
  return (
    <main class="attract">
      <header>
        {branding.logo && <img src={branding.logo} alt="" draggable={false} />}
        <h1 dir="auto" class={branding.name.length > 36 ? 'long' : undefined}>
          {plain(branding.name)}
        </h1>
        <p>See who is near you, and how many steps apart you are.</p>
        {state.place && <PlaceCode place={state.place} />}
      </header>
      <div class="entrance">
        <Notices state={state} />
        {state.standing === 'revoked' ? (
          <Revoked />
        ) : (
          <SignIn state={state} title="Scan your badge" />
        )}
        <footer class="row muted">
          <Icon of={MapPin} />
          <span class="grow">
            {inline(state.name)}
            {checkedIn > 0 && ` · ${counted(checkedIn, 'person', 'people')} checked in`}
          </span>
          <StaffButton />
        </footer>
      </div>
    </main>
  );
}
