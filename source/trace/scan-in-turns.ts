/** The scan yields to the keyboard this often: half a frame at 60 Hz. */
const SCAN_MILLISECONDS = 8;

/** Calls `step` until it returns false, yielding to the event loop in between. */
export async function scanInTurns(step: () => Promise<boolean>): Promise<void> {
  for (let paused = performance.now(); await step(); ) {
    if (performance.now() - paused < SCAN_MILLISECONDS) continue;
    await new Promise(setImmediate);
    paused = performance.now();
  }
}
