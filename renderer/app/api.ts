import type { AppActions, AppState, Member } from '../../device/contracts/app.js';
import { connect } from '../ui/connect.js';

export const { actions, useSurface } = connect<AppState, AppActions>();

export type Screen = 'nearby' | 'share' | 'ties' | 'invite' | 'privacy' | 'settings' | 'help';

/** What every screen of a member gets. */
export interface ScreenProps {
  state: AppState;
  member: Member;
  go(screen: Screen): void;
}
