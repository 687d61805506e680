import { InputError, openTrace, Replay } from '../../source/index.js';
import { diffSteps, printChanges } from '../../source/queries/diff.js';
import { ChangePrinter } from '../../source/text/changes.js';
import { dotLines } from '../../source/text/dot.js';
import { describeEvent } from '../../source/text/events.js';
import type { Random } from '../support/random.js';

/** Opens an input and asks every kind of question of it. A refusal is fine; anything else that is thrown is a bug. */
export async function exercise(input: Uint8Array, random: Random): Promise<'opened' | 'refused'> {
  const trace = await openTrace(input).catch((error) => {
    if (error instanceof InputError) return undefined;
    throw error;
  });
  if (!trace) return 'refused';
  for (const source of trace.functions) {
    const timeline = trace.timeline(source);
    const numbered = timeline.passes.filter(({ index }) => index !== null).length;
    if (numbered !== source.countPasses())
      throw new Error(`list counts ${source.countPasses()} passes, but there are ${numbered}`);
    const replay = new Replay(timeline);
    replay.check();
    for (let round = 0; round < 3; round++) {
      const [from, to] = [random.below(timeline.length + 1), random.below(timeline.length + 1)];
      const diff = diffSteps(timeline, from, to);
      const printer = new ChangePrinter(diff, true);
      printChanges(diff);
      for (const index of printer.diff.changes.keys()) printer.rows(index);
      describeEvent(timeline, to);
      replay.seek(to).controlFlow();
      dotLines(source.name, replay.state, false);
      const name = timeline.names.at(random.below(timeline.names.count), to) ?? '0';
      replay.find(name);
      replay.history(name);
    }
  }
  return 'opened';
}
