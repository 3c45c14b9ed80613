import { Relay } from '../relay/relay.js';
import type { AttachRelay } from '../server/phones/relay.js';

/** For `startServer`: a relay on the server's own port. */
export const ownRelay: AttachRelay = (options) => Relay.attach(options);
