// The phone's device. Keys, the bundle and all discovery stay here, off the page's thread.
import './no-eval.js';
import { type Feed, feed, perform } from '../device/contracts/surface.js';
import type { ViewMessage } from '../preload/bridge.js';
import type { PageMessage } from './messages.js';
import { PhoneApp } from './phone-app.js';

let running: Promise<{ app: PhoneApp; states: Feed }>;

function post(message: ViewMessage): void {
  postMessage(message);
}

async function start(address: string): typeof running {
  const app = await PhoneApp.start(address);
  return { app, states: feed(app, (state) => post({ type: 'state', state })) };
}

addEventListener('message', async ({ data }: MessageEvent<PageMessage>) => {
  if (data.type === 'start') running = start(data.address);
  const { app, states } = await running;
  if (data.type === 'act') {
    const outcome = await perform(app, data.name, data.input);
    states.flush();
    post({ type: 'outcome', call: data.call, outcome });
  } else if (data.type === 'sleep') {
    await app.phone.session?.history.save();
  } else if (data.type === 'wake') {
    app.phone.session?.visits.checkTime();
    app.phone.session?.device.network?.wake();
    app.changed();
  }
});
