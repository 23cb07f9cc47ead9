/** Keeps what has been started, to stop it all at once. What is still starting then goes with this process. */
export function createScope() {
  const running = [];
  const add = (thing) => (running.push(thing), thing);
  return {
    /** Takes anything with `stop()`, and returns it. */
    add,
    start: async (start) => add(await start()),
    stop: () => Promise.allSettled(running.splice(0).map((thing) => thing.stop())),
  };
}
