import type { KioskActions, KioskState } from '../../preload/kiosk.js';
import { connect } from '../ui/connect.js';

export const { actions, useSurface } = connect<KioskState, KioskActions>();
