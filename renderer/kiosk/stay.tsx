import { MapPin, MapPinOff } from 'lucide';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { STAY_MINUTES } from '../../device/contracts/kiosk.js';
import { counted, inline } from '../../device/wording.js';
import { Button } from '../ui/button.js';
import { Dialog } from '../ui/dialog.js';
import { actions } from './api.js';

/** The choice to stay findable, made only after reading what it shows to whom. */
export function StayButton(props: { kiosk: string; findable: boolean }): JSX.Element {
  const [asking, setAsking] = useState(false);
  if (props.findable) {
    return (
      <Button icon={MapPinOff} onClick={() => actions.stayFindable({ minutes: null })}>
        Stop being findable
      </Button>
    );
  }
  const choose = (minutes: (typeof STAY_MINUTES)[number]): void => {
    setAsking(false);
    void actions.stayFindable({ minutes });
  };
  return (
    <>
      <Button icon={MapPin} onClick={() => setAsking(true)}>
        Stay findable
      </Button>
      {asking && (
        <Dialog title="Stay findable after you leave?" onClose={() => setAsking(false)}>
          <p>
            Everyone from this event who is nearby, or has scanned this place’s code, will see your
            name, how many steps apart you are, any ties you have in common, and when you checked in
            at {inline(props.kiosk)}.
          </p>
          <p>Only your direct ties get your ID, which may be your email address.</p>
          <p>To end it early, scan your badge again.</p>
          <div class="row choices">
            {STAY_MINUTES.map((minutes) => (
              <Button key={minutes} kind="primary" onClick={() => choose(minutes)}>
                {minutes < 60 ? counted(minutes, 'minute') : counted(minutes / 60, 'hour')}
              </Button>
            ))}
          </div>
          <Button onClick={() => setAsking(false)}>No, thanks</Button>
        </Dialog>
      )}
    </>
  );
}
