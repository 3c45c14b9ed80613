import { z } from 'zod';
import { nothing } from '../../../device/app/actions/inputs.js';
import type { NetworkActions } from '../../../device/contracts/app.js';
import { action, type Handlers } from '../../../device/contracts/surface.js';
import { SoPaLError } from '../../../protocol/errors.js';
import { diagnose, factsOf } from '../../network/diagnosis.js';
import { listInterfaces } from '../../network/interfaces.js';
import { describeInterface } from '../../network/status.js';
import type { ComputerContext } from './context.js';

export function networkActions(app: ComputerContext): Handlers<NetworkActions> {
  return {
    interfaces: action(nothing, () => {
      const interfaces = (app.life.demo?.group ?? app.life.home)?.network.interfaces;
      return listInterfaces({ interfaces })
        .filter(({ used, loopback }) => used && (interfaces || !loopback))
        .map((each) => describeInterface(each, []));
    }),
    connectTo: action(z.object({ address: z.string().trim().max(300) }), async ({ address }) => {
      const { network } = app.session.device;
      if (!network) throw new SoPaLError('paused', 'you are paused: resume first');
      if ((await network.connect(address)) === 'member') return;
      throw new SoPaLError('stranger', 'the device at that address is not in your group');
    }),
    diagnose: action(nothing, () => {
      const { device, client } = app.session;
      const profileDir = app.life.demo ? undefined : app.options.profileDir;
      return diagnose({ network: device.network, profileDir, ...factsOf(client.membership) });
    }),
    openLog: action(nothing, () => app.options.platform.openLog?.()),
  };
}
