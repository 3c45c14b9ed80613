import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { VisitState } from '../../device/contracts/kiosk.js';
import { counted, nameOf, sentenceOf } from '../../device/wording.js';
import { Button } from '../ui/button.js';
import { Dialog } from '../ui/dialog.js';
import { PathPicture } from '../ui/path-picture.js';
import { CheckedIn, PersonList } from '../ui/person-list.js';
import { Radar } from '../ui/radar.js';

function Nobody(): JSX.Element {
  return (
    <div class="nobody stack">
      <h2>Nobody else is findable yet</h2>
      <p class="muted">
        Press <strong>Stay findable</strong>, and those who come after you will see how you are
        connected. With someone beside you, try <strong>The two of us</strong>.
      </p>
    </div>
  );
}

export function Nearby(props: { visit: VisitState; maxLength: number }): JSX.Element {
  const { people, searching, name } = props.visit;
  const [selected, select] = useState<string | null>(null);
  const person = people.find(({ id }) => id === selected);
  return (
    <div class="nearby">
      <div class="radar-box">
        <Radar people={people} maxLength={props.maxLength} selected={selected} onSelect={select} />
      </div>
      <section class="card" aria-label="People near you" aria-busy={searching}>
        {people.length === 0 && !searching ? (
          <Nobody />
        ) : (
          <>
            <h2>{counted(people.length, 'person', 'people')} near you</h2>
            <div class="scrolling">
              <PersonList people={people} onSelect={select} />
            </div>
          </>
        )}
      </section>
      {person && (
        <Dialog title={nameOf(person)} onClose={() => select(null)}>
          <PathPicture me={name} person={person} />
          <p>{sentenceOf(person)}.</p>
          <CheckedIn person={person} />
          {person.name === null && (
            <small>This is an alias. They do not show you their name.</small>
          )}
          <Button onClick={() => select(null)}>Close</Button>
        </Dialog>
      )}
    </div>
  );
}
