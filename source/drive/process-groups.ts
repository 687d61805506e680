/** Signals to programs, and a wait for their end that needs no event loop. A negative target is a process group. */
import { readdirSync, readFileSync } from 'node:fs';

/** A compiler that is asked to stop removes its outputs within milliseconds. One that ignores the request gets this long. */
const PATIENCE_MILLISECONDS = 2000;
/** With no /proc, a child that has ended cannot be told from one that runs, so all get this long. */
const BLIND_WAIT_MILLISECONDS = 200;
const POLL_MILLISECONDS = 5;

export const sleep = (milliseconds: number): void =>
  void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

export function signalTo(target: number, signal: NodeJS.Signals): void {
  try {
    process.kill(target, signal);
  } catch {
    // It has just ended.
  }
}

/** `kill` cannot tell: a child stays a zombie until the event loop runs. */
function isAnyRunning(targets: readonly number[]): boolean {
  return readdirSync('/proc').some((pid) => {
    try {
      const stat = /^\d/.test(pid) ? readFileSync(`/proc/${pid}/stat`, 'latin1') : '';
      const [state, , group] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
      return state !== 'Z' && (targets.includes(Number(pid)) || targets.includes(-Number(group)));
    } catch {
      return false;
    }
  });
}

/** Waits for programs that have been told to stop, so that none writes a file after the clean-up. */
export function awaitEnd(targets: readonly number[]): void {
  if (targets.length === 0) return;
  if (process.platform === 'linux') {
    const deadline = Date.now() + PATIENCE_MILLISECONDS;
    while (isAnyRunning(targets) && Date.now() < deadline) sleep(POLL_MILLISECONDS);
  } else sleep(BLIND_WAIT_MILLISECONDS);
  for (const target of targets) signalTo(target, 'SIGKILL');
}
