import type { Device } from '../../device/device.js';

const PAUSE_MS = 800;

/** Makes a sample device answer waves, messages and tie requests, as its person would. */
export function answerAsSample(device: Device): void {
  const { peers } = device;
  const soon = (action: () => void): void => {
    setTimeout(() => {
      try {
        action();
      } catch {
        // The other side has left or is talking too fast, and either way needs no answer.
      }
    }, PAUSE_MS).unref();
  };
  peers.on('wave', ({ id }) => soon(() => peers.wave(id)));
  peers.on('message', ({ id }) =>
    soon(() => peers.say(id, 'Hello! This is a sample reply from the demo.')),
  );
  peers.on('tie', ({ id }) => {
    soon(() => {
      peers.proposeTie(id);
      soon(() => peers.confirmTie(id));
    });
  });
}
