/** Jest reporter for the closing line. A test file that fails outside its tests counts as one failure. */
export default class SummaryReporter {
  onRunComplete(_contexts, run) {
    const failed = run.numFailedTests + run.numRuntimeErrorTestSuites;
    const skipped = run.numPendingTests + run.numTodoTests;
    // Deferred, because Jest prints its own summary after every other reporter.
    setImmediate(() =>
      process.stdout.write(`${run.numPassedTests} passed, ${failed} failed, ${skipped} skipped\n`),
    );
  }
}
