/** The scan lets keys in this often: half a frame at 60 Hz. */
const SCAN_MILLISECONDS = 8;

/** Takes steps of a scan until one says that it was the last, and lets other work in between. */
export async function scanInTurns(step: () => Promise<boolean>): Promise<void> {
  for (let paused = performance.now(); await step(); ) {
    if (performance.now() - paused < SCAN_MILLISECONDS) continue;
    await new Promise(setImmediate);
    paused = performance.now();
  }
}
