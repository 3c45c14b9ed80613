import type { KioskActions, KioskState } from '../../device/contracts/kiosk.js';
import { connect } from '../ui/connect.js';

export const { actions, useSurface } = connect<KioskState, KioskActions>();
