import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { plain } from '../../device/wording.js';
import { Page } from '../ui/layout.js';
import { Loaded } from '../ui/loaded.js';
import { clockTime } from '../ui/time.js';
import { asSentence } from '../ui/use-task.js';
import { call } from './api.js';
import { Pager } from './pager.js';

export function Log(): JSX.Element {
  const [trail, setTrail] = useState<number[]>([]);
  return (
    <Page
      title="Log"
      lead="What operators have done, here and by command. An erased person’s ID goes from it too."
    >
      <Loaded key={trail.length} from={() => call('log', { before: trail.at(-1) })}>
        {({ actions, more }) => (
          <div class="card stack">
            <table class="list">
              <thead>
                <tr>
                  <th>When</th>
                  <th>Who</th>
                  <th class="wide">What</th>
                </tr>
              </thead>
              <tbody>
                {actions.map(({ no, at, name, via, what, person, detail }) => (
                  <tr key={no}>
                    <td>
                      {new Date(at).toLocaleDateString('en-GB', { dateStyle: 'medium' })}
                      <small>{clockTime(at)}</small>
                    </td>
                    <td>
                      <bdi>{plain(name)}</bdi>
                      <small>{via === 'console' ? 'in the console' : 'by command'}</small>
                    </td>
                    <td>
                      {asSentence(what).slice(0, -1)}
                      <small dir="auto">{plain(person ?? detail)}</small>
                    </td>
                  </tr>
                ))}
              </tbody>
            </table>
            <Pager trail={trail} next={more ? actions.at(-1)?.no : undefined} onChange={setTrail} />
          </div>
        )}
      </Loaded>
    </Page>
  );
}
