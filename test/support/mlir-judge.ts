/** Checks irstep's reading of a log of Triton or IREE against the log's own text, which is cut up here by indentation alone. */
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import type { Context } from '../../source/commands/context.js';
import { show } from '../../source/commands/show.js';
import { openTrace, type Pass, type Timeline } from '../../source/index.js';
import { summaryOf } from '../../source/queries/passes.js';
import type { Line } from '../../source/text/span.js';
import { irstep } from './cli.js';

/** A function or an initializer, as one dump has it. */
interface Printed {
  /** Undefined for an initializer. */
  symbol: string | undefined;
  /** Its lines, without locations. */
  text: string;
  /** The same without what differs from one printing to the next. */
  meaning: string;
}

interface Dump {
  line: number;
  side: 'Before' | 'After' | 'inside';
  /** The argument of its pass. */
  pass: string;
  functions: Printed[];
}

const HEAD = /^( *)\w+\.(?:func (?:\w+ )*@"?([^"(]+)"?\(.*|initializer.*)\{$/;
const ALIAS = /[#!]\w+(?![\w.<])/g;

/** The lines of a `#util.composite` have one margin wherever it stands, and `show` indents them with their operation. */
const flush = (text: string) => text.replace(/^ +(?=dense<|\]>)/gm, '');

/** A location runs to the bracket that closes it. */
function withoutLocations(line: string) {
  let rest = line;
  for (let start = rest.indexOf(' loc('); start >= 0; start = rest.indexOf(' loc(')) {
    let [end, depth] = [start + ' loc('.length, 1];
    for (; depth > 0; end++) depth += Number(rest[end] === '(') - Number(rest[end] === ')');
    rest = rest.slice(0, start) + rest.slice(end);
  }
  return rest.trimEnd();
}

function meaningOf(text: string, aliases: Map<string, string>) {
  const spelled = (each: string): string =>
    each.replace(ALIAS, (name) => (aliases.has(name) ? spelled(aliases.get(name) as string) : name));
  const numbers = new Map<string, number>();
  let count = 0;
  // Regions side by side may use one name, so each definition takes a new number.
  const numbered = (name: string, defines: string | undefined) => {
    if (defines !== undefined || !numbers.has(name)) numbers.set(name, count++);
    return `%${numbers.get(name)}`;
  };
  return spelled(text)
    .replace(/ *\/\/ (?:pred|\d+ preds|no pred).*/g, '')
    .replace(/#\w+\.[\w.]+(?=<)|(?<=distinct\[)\d+/g, '')
    .replace(/%[\w$.-]+(?=((?::\d+)?(?:, %[\w$.:-]+)* = |: )|)/g, numbered);
}

function functionsIn(lines: string[]): Printed[] {
  const definitions = lines.join('\n').matchAll(/^([#!]\w+) = (?!loc\()(.*\[\n[\s\S]*?\n\]>|.*)/gm);
  const aliases = new Map([...definitions].map(([, name, value]) => [name, flush(value)]));
  return lines.flatMap((line, at) => {
    const [head, indent, symbol] = HEAD.exec(line) ?? [];
    if (head === undefined) return [];
    let end = at;
    while (!lines[end].startsWith(`${indent}}`)) end++;
    const text = lines
      .slice(at, end + 1)
      .map((each) => withoutLocations(flush(each).replace(indent, (margin, column) => (column === 0 ? '' : margin))))
      .join('\n');
    let meaning: string | undefined;
    return {
      symbol,
      text,
      get meaning() {
        meaning ??= meaningOf(text, aliases);
        return meaning;
      },
    };
  });
}

/** MLIR's dumps. Those of LLVM are skipped. */
function dumpsOf(log: string): Dump[] {
  const sections: (Omit<Dump, 'functions'> & { lines: string[] })[] = [];
  let lines: string[] = [];
  for (const [at, line] of log.split('\n').entries()) {
    if (line.startsWith('// -----// ')) {
      const [, side = 'inside', name, old, pass = old ?? name] =
        /^\S+ \S+ IR Dump (Before|After) (.*?)(?: \(([\w-]+)\)|: unknown<|: ([\w-]+))/.exec(line) ?? [];
      lines = [];
      sections.push({ line: at + 1, side: side as Dump['side'], pass: pass ?? sections.at(-1)?.pass, lines });
    } else if (line.includes('*** IR Dump ')) lines = [];
    else lines.push(line);
  }
  return sections.map(({ lines, ...section }) => ({ ...section, functions: functionsIn(lines) }));
}

/** What the command `show` prints of a function, without the aliases above it. It spares reading the log for each step. */
function shownAt(timeline: Timeline, step: number) {
  const rows: string[] = [];
  const line = (spans: Line) => rows.push(spans.map(({ text }) => text).join(''));
  const output = {
    line,
    lines: (lines: Iterable<Line>) => [...lines].map(line),
    note: () => {},
    results: { color: false },
  };
  show({ output, options: {}, function: () => timeline, position: () => ({ step }) } as unknown as Context);
  return flush(rows.slice(rows.findIndex((row) => !/^[#! \]]/.test(row))).join('\n'));
}

/** Each dump in which a function with a symbol differs from its previous dump, as `line symbol`. */
function changesBy(dumps: Dump[]) {
  const last = new Map<string, Printed>();
  const [changes, arrivals] = [[] as string[], new Set<string>()];
  for (const { line, pass, side, functions } of dumps) {
    // Only Triton's logs have several compiles of one name, and each begins with the inliner.
    if (pass === 'inline' && side === 'Before' && dumps[0].pass === pass) last.clear();
    // The compile that IREE runs to evaluate constants has functions of these names too.
    if (pass === 'iree-vm-global-initialization') for (const name of ['__init', '__deinit']) last.delete(name);
    for (const printed of functions) {
      if (printed.symbol === undefined) continue;
      const earlier = last.get(printed.symbol);
      if (!earlier) arrivals.add(`${line} ${printed.symbol}`);
      else if (earlier.meaning !== printed.meaning) changes.push(`${line} ${printed.symbol}`);
      last.set(printed.symbol, printed);
    }
  }
  return { changes, arrivals };
}

const argumentOf = (name: string) => /\((\S+)\)$/.exec(name)?.[1] ?? name;

/** Why irstep does not name a pass alone, in a word or two. */
function doubtsOf(pass: Pass, isChanged: boolean): string[] {
  const { name, covers, unprinted, assumed, unnamed, partial } = pass;
  const flags = Object.entries({ unprinted, assumed, unnamed: unnamed && isChanged, partial }).filter(([, is]) => is);
  return [
    ...(covers ?? []).map((other) => `or ${argumentOf(other)}`),
    ...flags.map(([flag]) => `${flag} ${argumentOf(name)}`),
  ];
}

/**
 * Expects no warning or fault, the compiler's lines after each of MLIR's passes, and a change just where the text has
 * one. Gives the functions with the names of their passes, and irstep's caveats.
 */
export async function judge(path: string) {
  const dumps = dumpsOf(readFileSync(path, 'utf8'));
  const positions = new Map(dumps.map(({ line }, at) => [line, at]));
  const spellings = new Map<string, Printed[]>();
  for (const printed of dumps.flatMap(({ functions }) => functions)) {
    if (!spellings.has(printed.text)) spellings.set(printed.text, []);
    spellings.get(printed.text)?.push(printed);
  }
  const trace = await openTrace(path);
  const passes: Record<string, string[]> = {};
  const [reported, doubts] = [[] as string[], new Set<string>()];
  let compared = 0;
  for (const source of trace.functions) {
    const timeline = trace.timeline(source);
    passes[source.name] = timeline.passes.map(({ name }) => argumentOf(name));
    expect(timeline.problems.all, source.name).toEqual([]);
    for (const pass of timeline.passes) {
      const { line = 0, dumped } = pass;
      // The inliner's work between the passes that it runs has no banner, and is listed on the line above the next.
      const at = positions.get(line) ?? positions.get(line + 1);
      if (at === undefined || source.name.startsWith('(module)')) continue;
      const isChanged = summaryOf(timeline, pass).differs;
      for (const doubt of doubtsOf(pass, isChanged)) doubts.add(doubt);
      const shown = dumped ? shownAt(timeline, pass.to) : '';
      const [head, , symbol] = HEAD.exec(shown.split('\n', 1)[0]) ?? [];
      if (head === undefined) continue;
      const where = `${source.name} after ${pass.name} at line ${line}`;
      const isOwn = dumps[at].side === 'After' || dumps[at].line !== line;
      // A later stretch of a pass is listed at a dump inside it.
      if (dumps[at].line === line && !pass.unnamed && !pass.stretches)
        expect(argumentOf(pass.name), where).toBe(dumps[at].pass);
      const meanings = new Set(spellings.get(shown)?.map(({ meaning }) => meaning));
      expect(meanings.size, `${where} is in no dump:\n${shown}`).toBeGreaterThan(0);
      const holds = (dump: Dump, index: number) =>
        index >= at + Number(!isOwn) && dump.functions.some((printed) => printed.symbol === symbol);
      const result = dumps.find(holds) as Dump;
      // Which dump of an initializer is the next of this one is the very question under test.
      if (symbol === undefined && !isOwn) continue;
      expect(
        result.functions.some(({ meaning }) => meanings.has(meaning)),
        where,
      ).toBe(true);
      compared++;
      if (isChanged && symbol !== undefined) reported.push(`${result.line} ${symbol}`);
    }
  }
  expect(trace.problems).toEqual([]);
  trace.close();
  const { changes, arrivals } = changesBy(dumps);
  expect(reported.filter((change) => !arrivals.has(change)).sort()).toEqual(changes.sort());
  expect([compared, changes.length].map((count) => count > 0)).toEqual([true, true]);
  expect(await irstep(['check', path, '--strict'])).toMatchObject({ status: 0 });
  return { passes, doubts: [...doubts].sort() };
}
