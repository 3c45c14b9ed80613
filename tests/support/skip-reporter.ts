/** Lists skipped tests with their reasons. With FAIL_ON_SKIP set, any skip fails the run. */
export default class SkipReporter {
  onTestRunEnd(modules) {
    const skipped = modules.flatMap((module) => [...module.children.allTests('skipped')]);
    const reasons = new Map();
    for (const test of skipped) {
      const reason = test.result().note ?? 'filtered out or marked as skipped';
      reasons.set(reason, (reasons.get(reason) ?? 0) + 1);
    }
    for (const [reason, count] of reasons) console.log(`Skipped ${count}: ${reason}`);
    if (skipped.length > 0 && process.env.FAIL_ON_SKIP) {
      console.error('FAIL_ON_SKIP is set, so skipped tests fail the run.');
      process.exitCode = 1;
    }
  }
}
