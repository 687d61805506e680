/**
 * Judges origins by marks that irstep does not see. Each instruction of a module is given a metadata attachment of a
 * kind of its own, `!t17`. LLVM copies attachments when it clones or inlines an instruction, and gives a new one none.
 */
import { execFileSync, spawnSync } from 'node:child_process';
import { openTrace, type Timeline, type Trace } from '../../source/index.js';
import { Role, referenced } from '../../source/ir/body.js';
import { namingOf, printBody } from '../../source/ir/print.js';
import { blocksOf, definedValue, type State } from '../../source/ir/state.js';
import { hitOf } from '../../source/queries/hit.js';
import { calleesIn } from '../../source/queries/origins/inlined.js';
import { originsOf } from '../../source/queries/origins/origins.js';
import { finish } from '../../source/queries/work.js';

/** More than any module here prints. */
const BUFFER = 2 ** 29;
const TAG = /, !t\d+ !\d+/g;

const compiled = new Map<string, string>();

export interface Tally {
  /** For copies: the added instructions that have a mark, and so are copies. */
  copies: number;
  right: number;
  wrong: number;
  /** Neither side has a mark. */
  unverifiable: number;
}

/** The log of some passes on a C file that has been through `prepare`, with a mark on each instruction. */
export function markedLog(file: string, prepare: string, passes: string, flags: string[] = []) {
  const options = { encoding: 'utf8', maxBuffer: BUFFER } as const;
  const front = ['-O2', '-w', '-S', '-emit-llvm', '-Xclang', '-disable-llvm-passes', ...flags, file, '-o', '-'];
  const plain = compiled.get(String(front)) ?? execFileSync('clang-22', front, options);
  compiled.set(String(front), plain);
  const prepared = execFileSync('opt-22', ['-S', `-passes=${prepare}`], { ...options, input: plain });
  let next = 0;
  const input = `${prepared.replace(/^ {2}(?:[%a-z].*[^[\n]|\].*)$/gm, (line) => `${line}, !t${next++} !999999`)}\n!999999 = !{}\n`;
  // Locations are printed beside their instructions; the marks need no module either.
  const scope = ['-print-loop-func-scope', ...(flags.includes('-g') ? ['-print-inst-debug-locs'] : [])];
  const printing = ['-disable-output', '-print-after-all', ...scope, `-passes=no-op-module,${passes}`];
  const { status, stderr } = spawnSync('opt-22', printing, { ...options, input });
  if (status !== 0) throw new Error(stderr.slice(-500));
  return stderr;
}

const instructionsOf = (state: State) => blocksOf(state).flatMap(({ instructions }) => instructions);

/** The marks of a function at a step of the unmarked log, which must be the end of a pass. The text's order joins them. */
function marksAt(marked: Trace, timeline: Timeline, step: number) {
  const other = marked.timeline(timeline.name);
  const pass = timeline.passes.findLastIndex(({ to }) => to <= step);
  const state = other.stateAt(other.passes[pass]?.to ?? other.opening);
  const tags = instructionsOf(state).map(({ body }) => /!t\d+/.exec(printBody(body, namingOf(state)))?.[0]);
  return new Map(instructionsOf(timeline.stateAt(step)).map(({ id }, at) => [id, tags[at]]));
}

const marksOfUsers = (state: State, marks: Map<number, string | undefined>, value: number) =>
  instructionsOf(state).flatMap(
    ({ id, body }) => (referenced(body, Role.Value).includes(value) && marks.get(id)) || [],
  );

/**
 * A copy is right if it has its origin's mark. A replacement is right if a user of the origin, known by its mark, uses
 * the new instruction afterwards.
 */
export async function measureOrigins(log: string, onWrong: (what: string) => void = () => {}) {
  const [marked, trace] = [await openTrace(Buffer.from(log)), await openTrace(Buffer.from(log.replace(TAG, '')))];
  const tally = (): Tally => ({ copies: 0, right: 0, wrong: 0, unverifiable: 0 });
  const result = { inlined: tally(), cloned: tally(), replaces: tally() };
  const known = new Map<string, Map<number, string | undefined>>();
  for (const source of trace.functions) {
    const timeline = trace.timeline(source);
    for (const pass of timeline.passes) {
      const events = timeline.events.slice(pass.from, pass.to);
      if (pass.from === 0 || events.every(({ quiet }) => quiet)) continue;
      const [before, after] = [timeline.stateAt(pass.from), timeline.stateAt(pass.to)];
      const [old, marks] = [marksAt(marked, timeline, pass.from), marksAt(marked, timeline, pass.to)];
      known.set(`${source.name} ${pass.from}`, old);
      const calls = new Set(instructionsOf(before).flatMap(({ id, body }) => (body.opcode === 'call' ? id : [])));
      const isNew = ({ id }: { id: number }) => !old.has(id) || (calls.has(id) && old.get(id) !== marks.get(id));
      for (const instruction of instructionsOf(after).filter(isNew)) {
        const own = marks.get(instruction.id);
        if (own) result[/inlin/i.test(pass.name) ? 'inlined' : 'cloned'].copies++;
        const touch = timeline.touches
          .changesOf(instruction.id)
          .find(({ step, edit }) => step > pass.from && (edit.type === 'add' || edit.type === 'update'));
        if (!touch) continue;
        const hit = hitOf(timeline, touch, instruction.id);
        for (const origin of finish(originsOf(timeline, hit, calleesIn(trace)))) {
          if (origin.kind === 'selected') continue;
          let verdict: keyof Tally;
          if (origin.kind === 'replaces') {
            const [were, are] = [
              marksOfUsers(before, old, origin.value),
              marksOfUsers(after, marks, definedValue(instruction)),
            ];
            const unknown = were.length === 0 || are.length === 0;
            verdict = were.some((mark) => are.includes(mark)) ? 'right' : unknown ? 'unverifiable' : 'wrong';
          } else {
            const key = `${origin.function} ${origin.step}`;
            if (!known.has(key)) known.set(key, marksAt(marked, trace.timeline(origin.function), origin.step));
            const theirs = known.get(key)?.get(origin.line);
            verdict = own !== theirs ? 'wrong' : own ? 'right' : 'unverifiable';
          }
          result[origin.kind][verdict]++;
          if (verdict === 'wrong')
            onWrong(`${source.name} ${pass.name} ${own} ${hit.text} <- ${origin.kind} ${origin.text}`);
        }
      }
    }
  }
  return result;
}
