/** Compares what irstep reads in a log of V8 with the plain reading of `v8.ts`. */
import { expect } from 'vitest';
import { openTrace, Replay } from '../../source/index.js';
import { Role, referenced } from '../../source/ir/body.js';
import { definedValue, instructionsOf, nameOf } from '../../source/ir/state.js';
import { compilesOf, edgesOf, inputsOf, isGraph, isSchedule, isTurboshaft, type V8Dump } from './v8.js';

const passOf = (replay: Replay, dump: V8Dump) => replay.timeline.passes.find(({ line }) => line === dump.line);

function expectDump(replay: Replay, dump: V8Dump): void {
  const where = `${replay.timeline.name}, line ${dump.line}`;
  const pass = passOf(replay, dump);
  expect(dump.title, where).toContain(pass?.name);
  replay.seek(pass?.to ?? 0);
  const shown = replay
    .show()
    .blocks.flatMap(({ name, label, instructions }) => [
      ...(/^B\d/.test(name) ? [label] : []),
      ...instructions.map(({ text }) => text),
    ]);
  const trimmed = (lines: string[]): string => lines.map((line) => line.trim()).join('\n');
  expect(trimmed(shown), where).toBe(trimmed(dump.lines));

  const edges = replay
    .controlFlow()
    .flatMap(({ name, successors }) => (/^B\d/.test(name) ? successors.map((target) => `${name} ${target}`) : []));
  expect(edges.sort(), where).toEqual(edgesOf(dump));

  if (!isGraph(dump) && !isSchedule(dump) && !isTurboshaft(dump)) return;
  const { state } = replay;
  const inputs = instructionsOf(state)
    .filter(({ body }) => referenced(body, Role.Definition).length > 0)
    .map((each) => {
      const names = referenced(each.body, Role.Value).map((id) => nameOf(state, id));
      return `${nameOf(state, definedValue(each))}: ${[...new Set(names)].sort()}`;
    });
  expect(inputs, where).toEqual([...inputsOf(dump)].map(([id, names]) => `${id}: ${names}`));
}

/** Over the graphs before the first schedule, a node's history has the passes that add, rewrite or remove its line. */
function expectHistories(replay: Replay, dumps: V8Dump[]): void {
  const graphs = dumps.slice(
    0,
    dumps.findIndex((dump) => !isGraph(dump)),
  );
  const codeOf = (line: string): string => line.replace(/(?<=[( ]#\d+):\w+|0x\w+/g, '');
  const nodes = graphs.map(({ lines }) => new Map(lines.map((line) => [line.split(':')[0].slice(1), codeOf(line)])));
  const banners = new Set(graphs.slice(1).map(({ line }) => line));
  for (const id of new Set(nodes.flatMap((each) => [...each.keys()]))) {
    const present = nodes.flatMap((each, at) => (each.has(id) ? at : []));
    // A constant that V8 has cached may leave the graph and come back.
    if (present.length !== present[present.length - 1] - present[0] + 1) continue;
    const expected = graphs.flatMap(({ line }, at) => {
      const [before, after] = [nodes[at - 1]?.get(id), nodes[at].get(id)];
      return at === 0 || before === after ? [] : `${line} ${before ? (after ? 'updated' : 'removed') : 'added'}`;
    });
    const found = replay
      .seek(passOf(replay, graphs[present[0]])?.to ?? 0)
      .history(id)
      .flatMap(({ pass, role }) => (banners.has(pass?.line ?? 0) ? `${pass?.line} ${role}` : []));
    expect(found, `${replay.timeline.name}, #${id}`).toEqual(expected);
  }
}

/** Gives the names of the functions. */
export async function expectV8sOwnReading(log: string): Promise<string[]> {
  const trace = await openTrace(Buffer.from(log));
  const compiles = compilesOf(log);
  expect(trace.functions).toHaveLength(compiles.length);
  for (const [at, { name, dumps }] of compiles.entries()) {
    const replay = new Replay(trace.timeline(trace.functions[at]));
    expect(replay.timeline.name.startsWith(name)).toBe(true);
    for (const dump of dumps) expectDump(replay, dump);
    expectHistories(replay, dumps);
    expect(replay.check()).toEqual([]);
  }
  const names = trace.functions.map(({ name }) => name);
  trace.close();
  return names;
}
