import type { AppContext } from '../../../device/app/actions/context.js';
import type { Demo } from '../../demo/demo.js';
import type { HomeOptions } from '../home.js';
import type { Lifecycle } from '../lifecycle.js';
import type { SignIn } from '../sign-in.js';

export interface AppOptions extends HomeOptions {
  /** Shows this demo in the place of the profile. Leaving it calls `quit`. */
  demo?: Demo;
  quit?: () => void;
}

/** A `socialpal://` link that was followed. An invite's token stays here, away from the page. */
export interface FollowedLink {
  link: string;
  host: string;
  isInvite: boolean;
}

/** What actions on a computer need besides. */
export interface ComputerContext extends AppContext {
  readonly options: AppOptions;
  readonly life: Lifecycle;
  readonly signIn: SignIn;
  followed: FollowedLink | null;
}
