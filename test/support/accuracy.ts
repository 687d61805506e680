import { diffArrays } from 'diff';
import { openTrace, Replay } from '../../source/index.js';
import { dumpsOf, fold, type OracleDump } from './llvm-oracle.js';

export interface Accuracy {
  /** Instructions added + removed + 2 x updated, on the numbered log. */
  ours: number;
  /** Changed instruction lines in a text diff of the named log, and of the numbered one. */
  namedText: number;
  numberedText: number;
  /** Values that keep their name across a changing pass, and those of them that keep their id. */
  keptName: number;
  keptId: number;
}

const linesOf = (dump: OracleDump) => dump.blocks.flatMap(({ instructions }) => instructions);
const blanked = (line: string) => line.replace(/%("[^"]*"|[-\w$.]+)/g, '%');

function changedLines(before: string[], after: string[]) {
  // Lines that only one side has are changed in any diff; leaving them out first keeps the search quick.
  const [olds, news] = [new Set(before), new Set(after)];
  const common = diffArrays(
    before.filter((line) => news.has(line)),
    after.filter((line) => olds.has(line)),
  );
  const kept = common.reduce((sum, run) => sum + (run.added || run.removed ? 0 : run.count), 0);
  return before.length + after.length - 2 * kept;
}

/** Judges the matcher on a numbered log by the same compile with names kept, which lines up with it. */
export async function measureAccuracy(numbered: string, named: string, withNumberedText = false): Promise<Accuracy> {
  const trace = await openTrace(Buffer.from(numbered));
  const [plain, truth] = [numbered, named].map((log) => dumpsOf(log).filter(({ machine }) => !machine));
  if (plain.length !== truth.length) throw new Error('the two logs do not have the same dumps');
  const result = { ours: 0, namedText: 0, numberedText: 0, keptName: 0, keptId: 0 };
  for (const source of trace.functions) {
    const replay = new Replay(trace.timeline(source));
    const passes = new Map(replay.timeline.passes.map((pass) => [pass.line, pass]));
    let previous: { step: number; lines: string[]; own: string[]; ids: Map<string, number> } | undefined;
    for (const [index, dump] of plain.entries()) {
      const pass = dump.function === source.name ? passes.get(dump.line) : undefined;
      if (!pass) continue;
      const lines = linesOf(truth[index]);
      const shown = replay
        .seek(pass.to)
        .show()
        .blocks.flatMap(({ instructions }) => instructions);
      const own = shown.map(({ text }) => fold(text));
      const ids = new Map<string, number>();
      lines.forEach((line, at) => {
        const name = /^%([^\d\s]\S*) = /.exec(line)?.[1];
        if (name && blanked(line) === blanked(own[at] ?? '')) ids.set(name, shown[at].id);
      });
      if (previous) {
        const changes = replay.diff(previous.step).filter(({ entity }) => entity === 'instruction');
        const textual = changedLines(previous.lines, lines);
        for (const { kind } of changes)
          result.ours += kind === 'updated' ? 2 : Number(kind === 'added' || kind === 'removed');
        result.namedText += textual;
        if (withNumberedText) result.numberedText += changedLines(previous.own, own);
        for (const [name, id] of textual > 0 ? ids : []) {
          result.keptName += Number(previous.ids.has(name));
          result.keptId += Number(previous.ids.get(name) === id);
        }
      }
      previous = { step: pass.to, lines, own, ids };
    }
  }
  return result;
}
