import { statSync } from 'node:fs';
import type { Options } from '../commands/options.js';
import { InputError } from '../ir/problems.js';
import { Trace } from '../trace/trace.js';

/**
 * A Tab that takes longer than this feels like a hang, so reading stops and nothing is offered. It is processor time,
 * so that what is offered does not depend on how busy the machine is.
 */
const BUDGET_MICROSECONDS = 1_000_000;

function isStored(path: string): boolean {
  try {
    const stats = statSync(path);
    return stats.isFile() || stats.isDirectory();
  } catch {
    return false;
  }
}

/** What `collect` finds in a file; nothing if that cannot be read, or not in time. */
async function fromFile(path: string, collect: (trace: Trace, inTime: () => boolean) => string[]): Promise<string[]> {
  // Reading a pipe would use up its data, or wait for ever.
  if (path === '-' || !isStored(path)) return [];
  const start = process.cpuUsage();
  const inTime = (): boolean => process.cpuUsage(start).user < BUDGET_MICROSECONDS;
  let trace: Trace | undefined;
  try {
    trace = await Trace.begin(path);
    while (await trace.scanMore()) if (!inTime()) return [];
    return collect(trace, inTime);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  } finally {
    trace?.close();
  }
}

export const functionNames = (path: string): Promise<string[]> =>
  fromFile(path, ({ functions }) => functions.map(({ name }) => name));

/** `pass:NAME` for the first run of each pass on the function of `-f`, and `pass:NAME#2` and so on for later runs. */
export const passPositions = (path: string, options: Options): Promise<string[]> =>
  fromFile(path, (trace, inTime) => {
    const timeline = trace.peek(trace.select(options.function));
    while (timeline.read(true)) if (!inTime()) return [];
    const runs = new Map<string, number>();
    return timeline.passes
      .filter(({ index }) => index !== null)
      .map(({ name }) => {
        const run = (runs.get(name) ?? 0) + 1;
        runs.set(name, run);
        return run === 1 ? `pass:${name}` : `pass:${name}#${run}`;
      });
  });
