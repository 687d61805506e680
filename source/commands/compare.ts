import { type Both, onlySide, SIDES } from '../compare/sides.js';
import { type FunctionPair, TracePair } from '../compare/trace-pair.js';
import { isExact, type Verdict } from '../compare/verdict.js';
import { excerpt, InputError } from '../ir/problems.js';
import { uncomparedNames, verdictLine } from '../text/comparison.js';
import { ASSUMPTION, count } from '../text/describe.js';
import { dim, type Line, span, strong } from '../text/span.js';
import { table } from '../text/table.js';
import { demangledNames } from '../trace/demangle.js';
import { type Compared, comparedFields, comparedLines } from './compare-report.js';
import { type Context, PROGRESS_NAME_LENGTH } from './context.js';
import type { Invocation } from './entry.js';
import { openFile, showsStepper, stepperRequest } from './open.js';

/** Two open traces as the command sees them. It compares a function at a time, and remembers the verdicts. */
class Comparer {
  readonly traces: TracePair;
  /** The function given with `-f`, else all. */
  readonly chosen: readonly FunctionPair[];
  readonly verdicts = new Map<FunctionPair, Verdict>();

  constructor(private readonly contexts: Both<Context>) {
    const { function: name, at } = contexts[0].options;
    this.traces = new TracePair([contexts[0].trace, contexts[1].trace]);
    if (this.traces.functions.length === 0) throw new InputError('both logs leave out every function');
    this.chosen = name === undefined ? this.traces.functions : [this.traces.select(name)];
    if (at !== undefined && this.chosen.length > 1)
      throw new InputError('--at is a position in one function: add -f FN');
  }

  get status(): number {
    return [...this.verdicts.values()].every(({ kind }) => kind === 'same') ? 0 : 1;
  }

  compare(pair: FunctionPair): Compared {
    const { contexts, traces, chosen, verdicts } = this;
    const [context] = contexts;
    const doing = `comparing ${verdicts.size + 1}/${chosen.length} ${excerpt(pair.name, PROGRESS_NAME_LENGTH)}`;
    const comparison = context.finish(traces.comparison(pair), doing);
    for (const side of SIDES) if (pair.sources[side] && !verdicts.has(pair)) contexts[side].warn(pair.sources[side]);
    const verdict = context.finish(traces.verdict(pair), doing);
    verdicts.set(pair, verdict);
    const { at } = context.options;
    return { pair, comparison, verdict, at: at === undefined ? undefined : comparison.resolve(at) };
  }

  /** The function to open on: the first that both have and that differs, else one that a side lacks, else the usual. */
  opening(): FunctionPair {
    const { chosen, traces } = this;
    const isShared = ({ sources }: FunctionPair): boolean => onlySide(sources) === undefined;
    const candidates = [...chosen.filter(isShared), ...chosen.filter((pair) => !isShared(pair))];
    const differing = candidates.find((pair) => this.compare(pair).verdict.kind !== 'same');
    return differing ?? (chosen.length === 1 ? chosen[0] : traces.select(undefined));
  }
}

function printList(comparer: Comparer, { options, output }: Invocation): void {
  const { chosen } = comparer;
  const rows: Line[][] = [];
  const demangled = demangledNames(chosen);
  let differing = 0;
  for (const pair of chosen) {
    const { verdict } = comparer.compare(pair);
    const name = demangled.get(pair) ?? pair.name;
    const isSame = verdict.kind === 'same';
    if (!isSame) differing++;
    if (!isSame || options.all || verdict.unseen.flat().length > 0)
      rows.push([[isSame ? dim(name) : strong(name)], verdictLine(verdict)]);
  }
  output.lines(table(rows, 'l'));
  const all = count(chosen.length, 'function');
  output.line([dim(differing === 0 ? `all ${all} end the same` : `${all}, ${chosen.length - differing} the same`)]);
  const unsure = [...comparer.verdicts.values()].filter((verdict) => uncomparedNames(verdict).length > 0).length;
  if (unsure > 0) {
    const where = `in ${unsure} of the same, types or globals that a log does not define`;
    output.line([span(`${where} were compared by name only; -f FN names them`, 'changed')]);
  }
  if (differing > 0) output.note('-f FN shows the lines that differ');
}

function print(comparer: Comparer, invocation: Invocation): void {
  const { options, output } = invocation;
  const { chosen, verdicts } = comparer;
  const all = options.all === true;
  function* fields(): Generator<object> {
    for (const pair of chosen) yield comparedFields(comparer.compare(pair), all);
  }
  if (options.json) {
    output.jsonList(fields());
    return;
  }
  if (chosen.length === 1) output.lines(comparedLines(comparer.compare(chosen[0]), all));
  else printList(comparer, invocation);
  const suspects = [...verdicts.values()].flatMap((verdict) => (verdict.kind === 'pass' ? [verdict.suspect] : []));
  if (!suspects.every(isExact)) output.note('for exact passes, make both logs with "irstep run --save LOG"');
  if (suspects.some(({ assumed }) => assumed)) output.note(ASSUMPTION);
}

/** Standard input stands for a FILE that is left out, so an empty one mostly means that a FILE was forgotten. */
async function scan(context: Context, isPiped: boolean): Promise<void> {
  try {
    await context.scan();
  } catch (error) {
    if (!(error instanceof InputError && isPiped && context.trace.bytesRead === 0)) throw error;
    throw new InputError('two FILEs are needed, and standard input is empty; usage: irstep compare A B');
  }
}

async function run(contexts: Both<Context>, invocation: Invocation): Promise<number> {
  const { host, options, output } = invocation;
  for (const [side, context] of contexts.entries()) {
    await scan(context, invocation.operands[side] === '-');
    context.warn();
  }
  const comparer = new Comparer(contexts);
  if (showsStepper(invocation)) {
    if (options.strict) for (const pair of comparer.chosen) comparer.compare(pair);
    const compared = { traces: comparer.traces, pair: comparer.opening() };
    output.flush();
    if (await host.step({ ...stepperRequest(contexts[0].trace, contexts[0].sources, invocation), compared }))
      return comparer.status;
    output.note('there is no terminal to take keys from, so the stepper cannot open');
  }
  print(comparer, invocation);
  return comparer.status;
}

export async function compare(invocation: Invocation): Promise<number> {
  const [a, b] = invocation.operands;
  if (a === '-' && b === '-') throw new InputError('only one of A and B can be standard input');
  const first = await openFile({ ...invocation, operands: [a] });
  let second: Context | undefined;
  try {
    second = await openFile({ ...invocation, operands: [b] });
    return await run([first, second], invocation);
  } finally {
    first.trace.close();
    second?.trace.close();
  }
}
