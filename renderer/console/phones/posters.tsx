import type { JSX } from 'preact';
import { plain } from '../../../device/wording.js';
import { QrCode } from '../../ui/qr-code.js';
import type { Answer } from '../api.js';
import type { Paper } from '../kiosks/badge-sheets.js';

interface PostersProps extends Pick<Answer<'phones'>, 'places' | 'event'> {
  paper: Paper;
}

/** A page for each place, on the paper that badges are printed on. */
export function Posters({ places, event, paper }: PostersProps): JSX.Element {
  return (
    <div class={`badge-sheets ${paper}`} style={{ '--event': event.colour }}>
      {places.map(({ code, name, link }) => (
        <div key={code} class="badge-sheet poster">
          <div class="event">
            {event.logo && <img src={event.logo} alt="" />}
            <bdi class="one-line">{plain(event.name)}</bdi>
          </div>
          <bdi class={name.length > 16 ? (name.length > 36 ? 'name long' : 'name medium') : 'name'}>
            {plain(name)}
          </bdi>
          <QrCode text={link} label={`The code of ${plain(name)}`} />
          <p class="call">Point your camera here to see whom you know in common.</p>
          <p>
            Nothing to install. First time? Open the invite that you were sent.
            <br />
            The code leads to {new URL(link).host}
          </p>
        </div>
      ))}
    </div>
  );
}
