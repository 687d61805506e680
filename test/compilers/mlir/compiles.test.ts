/** Logs of mlir-opt and flang, against what those compilers say themselves. */
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { type Instruction, openTrace, type Pass, Replay, type State, type Timeline } from '../../../source/index.js';
import { nestedLines } from '../../../source/ir/regions.js';
import { blocksOf } from '../../../source/ir/state.js';
import { graphOf } from '../../../source/queries/graph.js';
import { byBreadth, dealt } from '../../support/breadth.js';
import { Files, irstep, json } from '../../support/cli.js';
import * as compilers from '../../support/compilers.js';
import { mllvm } from '../../support/compilers.js';
import * as mlir from '../../support/mlir.js';
import {
  AFTER_ALL,
  EXACT,
  FLANG,
  HELD_OUT_PROGRAMS,
  LOCATIONS,
  MLIR_PROGRAMS,
  MODULE_SCOPE,
} from '../../support/mlir.js';
import {
  functionsIn,
  type MlirDump,
  mlirDumpsOf,
  printedDominance,
  printedPredecessors,
  spelledOut,
  withAliases,
} from '../../support/mlir-oracle.js';
import { byTools, canAsk, MLIR_OPTS, Recording } from '../../support/recording.js';

const recording = new Recording(import.meta.url);
const mlirLogFile = recording.ofPath(mlir.mlirLogFile);
const flangLogFile = recording.ofPath(mlir.flangLogFile);
const runTool = recording.of(compilers.runTool);

const files = new Files();
afterAll(() => files.remove());

/** A function as one dump has it, and the pass that irstep puts that dump under. */
interface Version {
  dump: MlirDump;
  lines: string[];
  timeline: Timeline;
  pass: Pass;
  where: string;
}

/** Every function of every dump after a pass. `twin` is a log of the same dumps, to take the lines from. */
async function versionsIn(path: string, twin = path) {
  const trace = await openTrace(path, { debugInfo: false });
  const [dumps, twins] = [path, twin].map((each) => mlirDumpsOf(readFileSync(each, 'utf8')));
  const timelines = new Map<string, Timeline>();
  const versions: Version[] = [];
  for (const [at, dump] of dumps.entries()) {
    for (const [name, lines] of dump.isAfter ? functionsIn(twins[at]) : []) {
      const timeline = timelines.get(name) ?? trace.timeline(trace.select(name));
      timelines.set(name, timeline);
      // Under module scope, a dump also has the functions that its pass did not run on.
      const pass = timeline.passes.findLast(({ line = Infinity }) => line <= dump.line);
      if (pass) versions.push({ dump, lines, timeline, pass, where: `${name} at line ${dump.line} of ${path}` });
    }
  }
  expect(trace.problems).toEqual([]);
  trace.close();
  expect(versions.length).toBeGreaterThan(10);
  return versions;
}

/** The versions in which the compiler's text or irstep's step differs from the function's previous version. */
function distinct(versions: Version[]) {
  const last = new Map<Timeline, string>();
  return versions.filter(({ timeline, pass, lines }) => {
    const key = `${pass.to} ${lines.join('\n')}`;
    return last.get(timeline) !== key && last.set(timeline, key);
  });
}

/** `count` evenly spread items, or all of them in the sweep. */
function some<Item>(count: number, items: Item[]) {
  const stride = byBreadth(Math.ceil(items.length / count), 1);
  return items.filter((_, at) => (items.length - 1 - at) % stride === 0);
}

async function expectShown(path: string, count: number, versions: Version[], ...flags: string[]) {
  for (const { timeline, pass, lines, dump, where } of some(count, distinct(versions))) {
    const { stdout } = await irstep(['show', path, '-f', timeline.name, '--at', `pass:${pass.index}`, ...flags]);
    expect(stdout, where).toBe(`${withAliases(lines, dump).join('\n')}\n`);
  }
}

/** Where a log prints one state several times, with other aliases, `show` may give any of those texts. */
async function expectShownInSomeSpelling(path: string) {
  const dumps = mlirDumpsOf(readFileSync(path, 'utf8'));
  const texts = dumps.flatMap((dump) =>
    [...functionsIn(dump).values()].map((lines) => ({
      text: `${withAliases(lines, dump).join('\n')}\n`,
      meaning: spelledOut(lines, dump),
    })),
  );
  for (const { timeline, pass, lines, dump, where } of distinct(await versionsIn(path))) {
    const { stdout } = await irstep(['show', path, '-f', timeline.name, '--at', `pass:${pass.index}`]);
    const wanted = spelledOut(lines, dump);
    expect(
      texts.flatMap(({ text, meaning }) => (meaning === wanted ? text : [])),
      where,
    ).toContain(stdout);
  }
}

/** Returns how many comments were compared. */
function expectEdges(versions: Version[]) {
  let compared = 0;
  for (const { timeline, pass, lines, where } of distinct(versions)) {
    const replay = new Replay(timeline).seek(pass.to);
    const facts = new Map(replay.controlFlow().map((block) => [block.id, block]));
    const ours = nestedLines(replay.state)
      .filter(({ instruction, body }) => !instruction && body.kind !== 'unlabelled')
      .map(({ block }) =>
        facts
          .get(block.id)
          ?.predecessors.map((name) => name.replace('^', ''))
          .sort(),
      );
    const printed = printedPredecessors(lines);
    expect(ours, where).toEqual(printed.map((names) => names ?? []));
    compared += printed.filter(Boolean).length;
  }
  return compared;
}

/** The pairs of blocks in which the first dominates the second. MLIR numbers a block when its first operation ends. */
function dominanceIn(state: State) {
  const graph = graphOf(state);
  const order = new Set<number>();
  const blocks = blocksOf(state);
  const visit = (parent: Instruction | undefined) => {
    const inside = [...blocks.keys()].filter((node) => graph.regions[node].parent === parent?.id);
    // Its first region is the default, which it prints last.
    if (parent?.body.opcode === 'scf.index_switch') inside.unshift(inside.pop() as number);
    for (const node of inside) {
      for (const instruction of blocks[node].instructions) {
        visit(instruction);
        order.add(node);
      }
      // Its only operation may be a terminator that is not printed.
      order.add(node);
    }
  };
  visit(undefined);
  const nodes = [...order];
  return nodes.flatMap((a, first) =>
    nodes.flatMap((b, second) => (graph.dominators.dominates(a, b) ? [[first, second]] : [])),
  );
}

function runOpt(tool: string, args: string[], input: string) {
  const { status, stdout, stderr } = runTool(tool, args, input);
  expect(status, stderr.slice(0, 1000)).toBe(0);
  return stdout + stderr;
}

/** Only the dumps of the whole module can be given back to the compiler. */
function expectDominators(tool: string, versions: Version[]) {
  let compared = 0;
  const byText = new Map(versions.map(({ dump }) => [dump.lines.join('\n'), dump]));
  const modules = [...byText].filter(([text]) => /^module/m.test(text));
  for (const [text, dump] of some(4, modules)) {
    const inDump = versions.filter((each) => each.dump === dump);
    const pipeline = 'builtin.module(func.func(test-print-dominance),llvm.func(test-print-dominance))';
    const args = ['--mlir-disable-threading', '-o', '/dev/null', `--pass-pipeline=${pipeline}`];
    const printed = printedDominance(runOpt(tool, args, text));
    for (const { timeline, pass, where } of inDump.filter(({ timeline }) => printed.has(timeline.name))) {
      const ours = dominanceIn(timeline.stateAt(pass.to));
      // The last number is that of the module's own block.
      const count = timeline.stateAt(pass.to).order.length;
      expect(ours, where).toEqual(printed.get(timeline.name)?.filter((pair) => pair.every((block) => block < count)));
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(3);
}

function expectCseToAddNothing(versions: Version[]) {
  const runs = versions.filter(({ dump, pass }) => dump.argument === 'cse' && pass.name.includes('cse'));
  const changes = runs.flatMap(({ timeline, pass, where }) =>
    new Replay(timeline)
      .seek(pass.to)
      .diff(pass.from)
      .map((change) => ({ ...change, where })),
  );
  expect(changes.filter(({ kind }) => kind === 'added')).toEqual([]);
  expect(changes.some(({ kind }) => kind === 'removed')).toBe(true);
}

async function expectNoFault(path: string, ...flags: string[]) {
  const { status, stdout, stderr } = await irstep(['check', path, ...flags]);
  expect({ status, stderr }, stdout).toEqual({ status: 0, stderr: '' });
}

/** Swaps a definition with the next line, which uses it, in the dump of one pass. `check` must name that pass. */
async function expectPlantedFault(path: string, versions: Version[]) {
  const isPair = (lines: string[], at: number) => {
    const [, indent, name] = /^( +)(%\w+) = .*[^{[]$/.exec(lines[at]) ?? [];
    return name !== undefined && new RegExp(`^${indent}%\\w+ = .*${name}\\b.*[^{[]$`).test(lines[at + 1]);
  };
  const candidates = distinct(versions).filter(
    ({ lines, pass, dump }) => !pass.first && pass.line === dump.line && lines.some((_, at) => isPair(lines, at)),
  );
  const log = readFileSync(path, 'utf8').split('\n');
  const [middle, last] = [candidates[candidates.length >> 1], candidates[candidates.length - 1]];
  for (const { dump, lines, timeline, pass, where } of byBreadth([middle], [candidates[0], middle, last])) {
    const start = dump.line + dump.lines.findIndex((line) => line.trimStart() === lines[0]);
    const at = start + lines.findIndex((_, index) => isPair(lines, index));
    const planted = files.write(log.toSpliced(at, 2, log[at + 1], log[at]).join('\n'));
    const trace = await openTrace(planted);
    const faults = new Replay(trace.timeline(trace.select(timeline.name))).check();
    trace.close();
    expect(
      faults.map((fault) => [fault.pass?.index, fault.message]),
      where,
    ).toEqual([[pass.index, expect.stringContaining(lines[at - start].trim().split(' ')[0])]]);
    expect((await irstep(['check', planted])).status).toBe(1);
  }
}

describe.runIf(MLIR_OPTS.length > 0)('mlir-opt', () => {
  const programs = byTools(
    MLIR_PROGRAMS.filter(({ name }) => name === 'control' || name === 'kernels'),
    [...MLIR_PROGRAMS, ...byBreadth([], HELD_OUT_PROGRAMS)],
  );
  const cases = MLIR_OPTS.flatMap((tool) =>
    dealt(programs, tool, MLIR_OPTS).map((program) => ({ tool, program, name: program.name })),
  );

  describe.each(cases)('$tool on $name', ({ tool, program }) => {
    const logWith = (...flags: string[][]) => mlirLogFile(tool, program, flags.flat());

    test("show gives the compiler's lines", async () => {
      const path = await logWith(AFTER_ALL);
      await expectShown(path, 12, await versionsIn(path));
      for (const flags of byBreadth([], [EXACT, [...AFTER_ALL, ...MODULE_SCOPE]]))
        await expectShownInSomeSpelling(await logWith(flags));
    });

    test('show hides locations, except with --debug-info', async () => {
      const path = await logWith(EXACT, LOCATIONS);
      await expectShown(path, 3, await versionsIn(path, await logWith(EXACT, ['--mlir-print-local-scope'])));
      await expectShown(path, 3, await versionsIn(path), '--debug-info');
    });

    test('edges and dominators are those of the compiler', async () => {
      const versions = await versionsIn(await logWith(AFTER_ALL));
      expect(expectEdges(versions)).toBeGreaterThan(10);
      expectDominators(tool, versions);
    });

    test('check finds nothing, and blames the pass that has a planted fault', async () => {
      const path = await logWith(AFTER_ALL);
      for (const each of [path, await logWith(EXACT, LOCATIONS)]) await expectNoFault(each);
      await expectPlantedFault(path, await versionsIn(path));
    });

    test('cse adds nothing', async () => {
      for (const flags of [AFTER_ALL, [...EXACT, ...LOCATIONS]])
        expectCseToAddNothing(await versionsIn(await logWith(flags)));
    });

    test('extract gives a module that mlir-opt takes, with the function as it then was', async () => {
      const path = await logWith(AFTER_ALL, MODULE_SCOPE);
      for (const { timeline, pass, lines, where } of some(3, distinct(await versionsIn(path)))) {
        const { stdout, stderr } = await irstep(['extract', path, '-f', timeline.name, '--at', `pass:${pass.index}`]);
        const printed = runOpt(tool, [], stdout).split('\n');
        // Aliases are numbered anew.
        const bare = (each: string[] | undefined) => each?.map((line) => line.replace(/#(map|set)\d*/g, '#$1'));
        expect(bare(functionsIn({ lines: printed }).get(timeline.name)), where + stderr).toEqual(bare(lines));
      }
    });

    test('compare finds a pass that was left out', async () => {
      const path = await logWith(EXACT);
      // No later pass does the work of either.
      const left = program.pipeline.match(/finalize-memref-to-llvm|gpu-kernel-outlining/)?.[0];
      const without = await mlirLogFile(
        tool,
        { ...program, pipeline: program.pipeline.replace(`${left},`, '') },
        EXACT,
      );
      const { stdout } = await irstep(['compare', path, without]);
      const verdicts = stdout.split('\n').filter((line) => line.includes('differs'));
      expect(verdicts, stdout).toContainEqual(expect.stringMatching(`differs after .*${left}.*only in A`));
      expect((await irstep(['compare', path, await logWith(AFTER_ALL, MODULE_SCOPE)])).stdout).not.toContain('differs');
    });
  });
});

describe.runIf(canAsk(FLANG))('flang', () => {
  // With a dump after every pass, the log has 35 MB.
  const flags = [...AFTER_ALL, ...byTools(['--mlir-print-ir-after-change'], [])];
  const logged = () => flangLogFile(flags);

  test("show gives the compiler's lines", async () => {
    const path = await logged();
    await expectShown(path, 6, await versionsIn(path));
  });

  test('edges are those of the compiler, cse adds nothing, and check finds only a planted fault', async () => {
    const path = await logged();
    const versions = await versionsIn(path);
    expect(expectEdges(versions)).toBeGreaterThan(10);
    expectCseToAddNothing(versions);
    await expectNoFault(path);
    await expectPlantedFault(path, versions);
  });

  test("MLIR's passes and then LLVM's are one timeline", async () => {
    const path = await flangLogFile(flags, mllvm('-print-changed'));
    const names = (await json('passes', path, '-f', 'relax', '--all')).map(({ name }: Pass) => name);
    expect(names.findIndex((name: string) => name.includes('fir-to-llvm-ir'))).toBeGreaterThan(0);
    expect(names.indexOf('LICMPass')).toBeGreaterThan(
      names.findIndex((name: string) => name.includes('fir-to-llvm-ir')),
    );
    await expectNoFault(path, ...byBreadth(['-f', '_QMheatPrelax'], []));
  });
});
