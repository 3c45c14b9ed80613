import type {
  AppState,
  ComputerActions,
  Member,
  PhoneActions,
} from '../../device/contracts/app.js';
import { connect } from '../ui/connect.js';

export const { actions, useSurface } = connect<AppState, ComputerActions & PhoneActions>();

/** The phone's page says so itself, as its words are needed before there is any state. */
export const onPhone = document.body.dataset.shell === 'phone';
export const thisDevice = onPhone ? 'this phone' : 'this computer';

export type Screen =
  'nearby' | 'code' | 'places' | 'share' | 'ties' | 'invite' | 'privacy' | 'settings' | 'help';

/** What every screen of a member gets. */
export interface ScreenProps {
  state: AppState;
  member: Member;
  go(screen: Screen): void;
}
