// The screens of the phone's page: those of the window that it has too, and its own.
import { crowd, inPlace, sampleState as state } from './samples.js';
import { SCENES } from './scenes.js';

const SHARED = `name-question damaged-profile server-gone removed suspended nearby-200 nearby-16-steps
  person-16 privacy-16 paused offline expired unreachable wrong-clock person-1 person-2 person-4
  person-no-path odd-list odd-person tie-warning tie-asked tie-code tie-added share wifi ties leave
  forget my-code no-relay in-place place place-full seeking partial`;

const calledTo = { kind: 'place', name: 'Coffee bar' };
const nowhere = { peers: [], strangers: 0, rooms: { ...inPlace(), place: null } };

export const PHONE_SCENES = {
  welcome: [state(null), [], 'Continue with'],
  'welcome-from-poster': [
    state(null, { calledTo }),
    [(page) => page.getByText('I have an invite').click()],
    'Scan an invite',
  ],
  invited: [state(null, { invitedTo: 'pal.example.org' }), [], 'Open in the desktop app'],
  nowhere: [state(nowhere), [], 'Scan a code to begin'],
  'no-place': [state(nowhere), ['Places'], 'You are in no place'],
  'no-camera': [state(nowhere), ['Scan a code'], 'The camera cannot be used'],
  'called-to-place': [state(nowhere, { calledTo }), [], 'Join this place'],
  'called-to-meet': [state(nowhere, { calledTo: { kind: 'meet' } }), [], 'whose code this is'],
  'empty-place': [state({ ...nowhere, rooms: inPlace() }), [], 'Nobody here yet'],
  privacy: [state({ peers: crowd(3), rooms: inPlace() }), ['Privacy'], 'this browser’s storage'],
  'other-tab': [null, [], 'one tab at a time'],
  ...Object.fromEntries(SHARED.split(/\s+/).map((name) => [name, SCENES[name]])),
};
