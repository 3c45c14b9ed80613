// Wrong clocks, by faketime, and a disk that takes no writes: at the kiosk, in `nearby` and in `doctor`.
import { execFileSync, spawnSync } from 'node:child_process';
import { expect, onTestFinished, test } from 'vitest';
import {
  checkIn,
  enrolKiosk,
  idOf,
  lengthsAt,
  NAMES,
  runKiosk,
  startEvent,
} from '../kiosk/support.js';
import { runCli, startCli } from '../support/cli.js';
import { joinAs } from '../support/clients.js';
import { eventually } from '../support/devices.js';
import { addTies } from '../support/group.js';
import { offBy } from '../support/wrong-clock.js';

const onLoopback = ({ profileDir }) => ['--profile', profileDir, '--interface', 'lo'];

async function doctor(profile, start = startCli) {
  const { stdout } = await start(['doctor', '--json', ...onLoopback(profile)]).ended;
  return Object.fromEntries(JSON.parse(stdout).map((check) => [check.id, check.finding]));
}

test('with the server three days behind, people still meet, and all are told', async (context) => {
  const event = await startEvent();
  const [ada, bob] = [await joinAs(event, idOf('ada')), await joinAs(event, idOf('bob'))];
  const { profileDir } = await enrolKiosk(event);
  await event.close();
  const place = ['--data', event.dataDir, '--host', '127.0.0.1', '--port', `${event.port}`];
  await offBy(context, '-3d')(['server', ...place]).waitFor(/listening/);

  const [nearby] = [ada, bob].map((who) => startCli(['nearby', ...onLoopback(who)]));
  await eventually(() => expect(nearby.stderr).toContain("the server's clock is 3 days behind"));
  await nearby.waitFor(new RegExp(NAMES.bob));
  expect((await doctor(ada)).clock).toMatch(/^The server's clock has gone back, and is 3 days/);

  const kiosk = await runKiosk(event, undefined, { profileDir });
  await eventually(() => expect(kiosk.state.trouble).toContain("server's clock is 3 days behind"));
  await eventually(() => expect(kiosk.setup.value).toBeDefined());
});

test.for([
  ['+3d', 'ahead of'],
  ['-3d', 'behind'],
])('a computer that is off by %s meets others, and is told', async ([offset, way], context) => {
  const event = await startEvent();
  const [ada, bob] = [await joinAs(event, idOf('ada')), await joinAs(event, idOf('bob'))];
  const nearby = offBy(context, offset)(['nearby', ...onLoopback(ada)]);
  startCli(['nearby', ...onLoopback(bob)]);
  await eventually(() => expect(nearby.stderr).toContain(`clock is 3 days ${way} the server's`));
  await nearby.waitFor(new RegExp(NAMES.bob));
  expect((await doctor(ada, offBy(context, offset))).clock).toBe(
    `This computer's clock is 3 days ${way} the server's.`,
  );

  const now = () => Date.now() + Number.parseInt(offset, 10) * 86_400_000;
  const kiosk = await runKiosk(event, undefined, { now });
  await eventually(() => expect(kiosk.state.trouble).toContain(`3 days ${way}`));
  await checkIn(kiosk, event.codes.cy);
  await kiosk.signIn(event.codes.di);
  await eventually(() => expect(lengthsAt(kiosk)).toEqual({ [NAMES.cy]: 1 }));
});

test('a profile that cannot be written is used all the same, and named', async (context) => {
  const event = await startEvent();
  const [ada, flo] = [await joinAs(event, idOf('ada')), await joinAs(event, idOf('flo'))];
  const stand = await enrolKiosk(event);
  for (const { profileDir } of [ada, stand]) {
    const { status } = spawnSync('mount', ['--bind', '-o', 'ro', profileDir, profileDir]);
    if (status !== 0) context.skip('mounting needs root');
    onTestFinished(() => void execFileSync('umount', [profileDir]));
  }
  await addTies(event.store, [[idOf('ada'), idOf('flo')]]);
  await runCli(['admin', 'settings', '--data', event.dataDir, '--name', 'Sample Days']);

  const [nearby] = [ada, flo].map((who) => startCli(['nearby', ...onLoopback(who)]));
  await nearby.waitFor(new RegExp(`${NAMES.flo}: A direct tie`));
  await eventually(() => expect(nearby.stderr).toContain('the disk is read-only'));
  expect((await doctor(ada)).bundle).toContain('The profile cannot be written (EROFS)');

  const kiosk = await runKiosk(event, undefined, { profileDir: stand.profileDir });
  await eventually(() => expect(kiosk.state.trouble).toContain('the disk is read-only'));
  await eventually(() => expect(kiosk.setup.value).toBeDefined());
  await kiosk.signIn(event.codes.cy);
  expect(kiosk.state.visit.name).toBe(NAMES.cy);
});
