import { Client, type ClientOptions } from '../client.js';
import { Membership } from '../membership.js';
import { type LoginOptions, login } from './login.js';
import type { JoinOptions, ProfileOptions } from './platform.js';
import { nodePlatform } from './platform.js';

/** A {@link Client} on Node: its profile is in a folder, and its server is known by a pin. */
export class SoPaLClient extends Client {
  /** Enrols this device with a single-use invite, and fetches its first bundle. */
  static async join(invite: string, options: JoinOptions & ClientOptions): Promise<SoPaLClient> {
    return new SoPaLClient(await Membership.join(invite, nodePlatform(options)), options);
  }

  /** Joins by signing in at a provider. `server` is the group's sign-in link, or its address. */
  static async login(server: string, options: LoginOptions & ClientOptions): Promise<SoPaLClient> {
    return new SoPaLClient(await login(server, options), options);
  }

  /** Opens a profile that has joined. The server need not be up. */
  static async open(options: ProfileOptions & ClientOptions): Promise<SoPaLClient> {
    return new SoPaLClient(await Membership.open(nodePlatform(options)), options);
  }
}
