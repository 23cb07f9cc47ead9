export const isWrite = ({ service, operation }) => service === 'glue' && !/^(Batch)?Get/.test(operation);

/** Counts and logs requests, and asks the test's hooks what should go wrong. */
export function createTraffic(settings) {
  const requests = [];
  const hooks = new Set();
  let counts;

  function resetCounts() {
    counts = { s3: 0, glue: 0, glueWrites: 0 };
    requests.length = 0;
  }
  resetCounts();

  return {
    requests,
    resetCounts,
    counts: () => ({ ...counts }),
    record(request) {
      const { service, operation } = request;
      for (const name of [service, operation]) counts[name] = (counts[name] ?? 0) + 1;
      if (isWrite(request)) counts.glueWrites++;
      if (settings.logRequests) requests.push(request);
    },
    intercept(hook) {
      hooks.add(hook);
      return () => void hooks.delete(hook);
    },
    /** The first fault that a hook returns. Other results, such as that of `array.push`, are not faults. */
    async faultFor(request) {
      for (const hook of [...hooks]) {
        const fault = await hook(request);
        if (fault && typeof fault === 'object') return fault;
      }
      return {};
    },
    reset() {
      resetCounts();
      hooks.clear();
    },
  };
}
