import { openTrace, Replay } from '../../source/index.js';
import { dumpsOf, fold } from './llvm-oracle.js';

/** Compares irstep with a log at each of its dumps: lines, order, labels and predecessors; then runs `check`. */
export async function compareWithLog(log: string) {
  const trace = await openTrace(Buffer.from(log));
  const dumps = dumpsOf(log);
  const mismatches: string[] = [];
  const faults: string[] = [];
  let compared = 0;
  for (const source of trace.functions) {
    const replay = new Replay(trace.timeline(source));
    const passes = new Map(replay.timeline.passes.map((pass) => [pass.line, pass]));
    for (const dump of dumps.filter((each) => each.function === source.name)) {
      const pass = passes.get(dump.line);
      if (!pass) continue;
      compared++;
      const shown = replay.seek(pass.to).show();
      const flow = replay.controlFlow();
      const { blocks } = dump;
      const list = (name: string, predecessors: string[], instructions: string[]) => [
        `${name}: ${[...new Set(predecessors)].sort()}`,
        ...instructions,
      ];
      const wanted = [
        dump.header,
        ...blocks.flatMap((block) => list(block.name ?? shown.blocks[0].name, block.predecessors, block.instructions)),
      ];
      const got = [
        dump.machine ? dump.header : shown.signature,
        ...shown.blocks.flatMap((block, at) =>
          list(
            block.name,
            flow[at].predecessors,
            block.instructions.map(({ text }) => fold(text)),
          ),
        ),
      ];
      const at = [...wanted, undefined].findIndex((line, index) => line !== got[index]);
      if (at >= 0) mismatches.push(`${source.name} at line ${dump.line}: wanted ${wanted[at]}, got ${got[at]}`);
    }
    faults.push(...replay.check().map(({ code, pass, message }) => `${source.name} ${pass?.name} ${code} ${message}`));
  }
  return { dumps: dumps.length, compared, mismatches, faults, problems: trace.problems };
}
