// Every screen of the app: its state, the buttons that lead to it, and words that it must show.
import {
  crowd,
  inPlace,
  messages,
  offer,
  peer,
  room,
  sampleState as state,
  wifi,
} from './samples.js';

export const ODD = `<img src=x onerror=alert(1)> \u202egnp.exe ${'W'.repeat(200)} Z${'\u0301'.repeat(60)}`;

const card = { desk: '2nd floor, east', phone: '+44 20 7946 0000', workingOn: 'The spring launch' };
const hosting = { status: 'running', reason: null };
const until = offer.expiresAt;
const takers = ['Ben Patel'];
const taken = [{ id: 't', title: 'Studio', from: 'Amara Okafor', secret: wifi }];
const server = { link: 'https://pal.example.org', host: 'pal.example.org', followed: false };
const shares = [{ id: 's', kind: 'note', title: 'Door code', within: 1, expiresAt: until, takers }];
const withPeer = (length, more) => state({ peers: [...crowd(5), peer(7, length, more)] });
const wen = (length, more) => withPeer(length, { name: 'Wen Zhao', ...more });
const far = [1, 2, 3, 5, 6, 7, 8, 9, 11, 12, 14, 16, null].map((length, n) => peer(n, length));
const long = state({ maxLength: 16, peers: far });
const trouble = (about) => state(null, { trouble: { about, message: 'the file is damaged' } });
const odd = {
  name: ODD,
  common: [ODD, 'נועה לוי'],
  messages: [{ from: 'them', text: ODD, at: 0 }],
};
const placed = (rooms, more) => state({ strangers: 0, rooms: { ...inPlace(), ...rooms }, ...more });
const full = inPlace('full', 'this place is full: you will get in when someone leaves');
const clock =
  'this device’s clock is 3 days ahead of the server’s: put right the one that is wrong';
const contacts = { name: 'contacts.csv', mimeType: 'text/csv', buffer: Buffer.from('a') };
const typing = (label, text) => (page) => page.getByLabel(label).fill(text);

export const SCENES = {
  welcome: [state(null), [], 'Try the demo'],
  join: [state(null, { server }), ['Join a group'], 'with Microsoft'],
  'followed-invite': [state(null, { invitedTo: '192.168.1.9:7345' }), [], '192.168.1.9:7345'],
  'sign-in': [state(null, { signInAt: 'https://example.org' }), ['Join a group'], 'Carry on in'],
  'followed-sign-in': [
    state(null, { server: { ...server, followed: true } }),
    [],
    'with Microsoft',
  ],
  'kiosk-only': [state(null, { kioskOnly: true }), [], 'Set up this kiosk'],
  host: [state(null), ['Host a group'], 'Name of the group'],
  'name-question': [state({ askName: true }), [], 'Who may see your name?'],
  'damaged-profile': [trouble('profile'), [], 'The file is damaged.'],
  'bad-settings': [trouble('setup'), [], 'Social PaL can’t start'],
  removed: [state({ standing: 'removed' }), [], 'no longer in the group'],
  'server-gone': [
    state(null, { trouble: { about: 'server', message: 'cannot reach the server' } }),
    [],
    'Start again',
  ],
  suspended: [state({ standing: 'suspended' }), [], 'Your membership is suspended'],
  'wrong-clock': [state({ clock }), [], '3 days ahead'],
  forget: [state({ standing: 'unreachable' }), ['Privacy', 'Forget'], 'The server is not told'],
  'my-code': [placed({ code: room('meet') }), ['My code'], 'a relay inside your group’s server'],
  'no-relay': [state({ peers: [] }), ['Places'], 'Your group has no relay'],
  'in-place': [placed({}, { peers: crowd(12) }), [], 'Coffee bar'],
  place: [placed(), ['Places'], 'You are here'],
  'place-full': [placed(full, { peers: [] }), [], 'This place is full'],
  seeking: [placed({ seeking: room('meet') }), [], 'Finding them'],
  partial: [placed({}, { partial: true }), [], 'only some of them'],
  'add-phone': [state(), ['Privacy', 'Add my phone'], 'Point your phone’s camera'],
  'nearby-0': [state({ peers: [], hosting }), [], 'Nobody here yet'],
  'nearby-5': [state(), [], '2 devices outside your group'],
  'nearby-200': [state({ peers: crowd(200) }), [], '200 people'],
  'nearby-16-steps': [long, [], 'Within 16'],
  'person-16': [long, ['Within 16'], '15 people'],
  'privacy-16': [long, ['Privacy'], '3–16 steps away'],
  demo: [state({ demo: true, peers: crowd(12) }), [], 'This is a demo'],
  paused: [state({ peers: [], paused: true, strangers: 0 }), [], 'You are paused'],
  offline: [state({ peers: [], online: false, strangers: 0 }), [], 'No network'],
  expired: [state({ peers: [], standing: 'expired' }), [], 'Your pass has run out'],
  unreachable: [state({ standing: 'unreachable' }), [], 'You can still see people until'],
  'person-1': [wen(1, { card, offers: [offer], messages }), ['Wen Zhao'], 'The spring launch'],
  'person-2': [
    wen(2, { atKiosk: true, checkedIn: { kiosk: 'Hall B', at: until } }),
    ['Wen Zhao'],
    'Checked in at',
  ],
  'person-4': [withPeer(4, { alias: 'Lucky Moth', muted: true }), ['Lucky Moth'], 'Muted.'],
  'person-no-path': [wen(null), ['Wen Zhao'], 'in ways the group doesn’t know'],
  'odd-list': [state({ group: ODD, peers: [peer(1, 2, odd)] }), [], 'onerror'],
  'odd-person': [state({ name: ODD, peers: [peer(1, 2, odd)] }), ['onerror'], 'Wave'],
  'tie-warning': [wen(2), ['Wen Zhao', 'Add as a tie'], 'this tells the group’s server'],
  'tie-asked': [wen(2, { tie: { stage: 'invited' } }), [], 'would like to add you'],
  'tie-code': [wen(2, { tie: { stage: 'comparing', code: '482 913' } }), [], '482 913'],
  'tie-added': [wen(2, { tie: { stage: 'done' } }), [], 'are now direct ties'],
  share: [
    state({ shares, taken, peers: [peer(1, 2, { offers: [offer] })] }),
    ['Share'],
    'Taken by Ben',
  ],
  'share-limited': [state({ selfReportedTies: true }), ['Share'], 'your direct ties only'],
  wifi: [wen(2, { offers: [offer] }), ['Share', 'Take'], wifi.password],
  ties: [state(), ['My ties'], 'Save my card'],
  contacts: [
    state(),
    ['My ties', (page) => page.getByLabel('Drop a contacts file').setInputFiles(contacts)],
    'What others could learn',
  ],
  invite: [state({ hosting }), ['Invite'], 'Open the console'],
  invited: [
    state({ hosting }),
    ['Invite', typing('Their name', 'Ben'), 'Make an invite'],
    'for Ben',
  ],
  privacy: [state(), ['Privacy'], 'no key store'],
  leave: [state(), ['Privacy', 'Leave'], 'This cannot be undone'],
  settings: [state(), ['Settings'], 'docker0'],
  relay: [state(), ['Settings', (page) => page.getByRole('switch').last().click()], 'relay learns'],
  help: [state({ peers: [] }), ['Why can’t I see anyone?'], 'Copy the report'],
};

/** Shows a scene on a page that is connected to `surface`. */
export async function stage(page, surface, [sceneState, steps, words]) {
  surface.set(sceneState);
  await page.reload();
  for (const step of steps) {
    if (typeof step === 'function') await step(page);
    else await page.getByRole('button', { name: step }).first().click();
  }
  await page.getByText(words).locator('visible=true').first().waitFor();
}
