/** Judges what irstep makes of a log against a test's own reading of it, which shares nothing with the profile. */
import { expect } from 'vitest';
import { openTrace, Replay } from '../../source/index.js';
import { namingOf, printBody } from '../../source/ir/print.js';
import { holdersOf } from '../../source/queries/names.js';
import { usersOf } from '../../source/queries/uses.js';
import { functionRows } from '../../source/text/code.js';

/** A function as a pass left it. The input has no pass, and a function that the pass removed has no lines. */
export interface Dump {
  pass?: string;
  lines?: string[];
}

/** What a line of a dump means. */
export interface Meaning {
  /** The line without what is only a comment. */
  code: string;
  label?: string;
  defines?: string;
  uses: string[];
  /** Set for the last line of a block. */
  targets?: string[];
}

export interface Reading {
  functions: Map<string, Dump[]>;
  meaningOf: (line: string) => Meaning;
  /** Whether a name stands for one value in all dumps. */
  lasts: (name: string) => boolean;
  /** Whether `show` prints a heading of its own, as the function's name is only in the banner. */
  isHeaded: (name: string) => boolean;
}

/** The lines that `irstep show` prints. */
export const shownLines = ({ timeline, state }: Replay): string[] =>
  [...functionRows(timeline.name, state, false)].map((row) => row.map(({ text }) => text).join(''));

const trimmed = (lines: string[]): string[] => lines.map((line) => line.trim()).filter((line) => line !== '');

/** A line without the names that may differ in the next dump though nothing has changed. */
const steadyCode = ({ code }: Meaning, { lasts }: Reading): string =>
  code.replace(/%(\w+)/g, (whole, name) => (lasts(name) ? whole : '%'));

/** A block with no jump leads to the next. A jump to a block that is not printed is no edge. */
function edgesOf(meanings: Meaning[]): Record<string, string[]> {
  const edges: Record<string, string[]> = {};
  const labels = new Set(meanings.map(({ label }) => label));
  let open: string | undefined;
  for (const { label, targets } of meanings) {
    if (open !== undefined && (label ?? targets))
      edges[open] = label ? [label] : [...new Set(targets)].filter((name) => labels.has(name)).sort();
    open = label ?? (targets ? undefined : open);
  }
  return edges;
}

function judgeState(replay: Replay, meanings: Meaning[], { meaningOf }: Reading, where: string): void {
  const edges = replay.controlFlow().map(({ name, successors }) => [name, [...new Set(successors)].sort()]);
  expect(Object.fromEntries(edges), where).toEqual(edgesOf(meanings));
  const { state } = replay;
  const wanted = new Map<string, string[]>();
  for (const { defines } of meanings) if (defines !== undefined) wanted.set(defines, []);
  for (const { uses, code } of meanings) for (const name of new Set(uses)) wanted.get(name)?.push(code);
  const found = [...wanted.keys()].map((name) => {
    const [holder] = holdersOf(replay.timeline, state, name);
    const users = usersOf(state, holder.id).map(({ body }) => printBody(body, namingOf(state)));
    return [name, users.map((text) => meaningOf(text.split('\n')[0]).code)];
  });
  expect(Object.fromEntries(found), where).toEqual(Object.fromEntries(wanted));
}

/** For each value that one line at a time defines, `history` must list just the passes that change that line. */
function judgeHistories(replay: Replay, versions: Meaning[][], reading: Reading): void {
  const { passes, name: owner } = replay.timeline;
  const names = new Set(versions.flat().flatMap(({ defines }) => defines ?? []));
  for (const name of [...names].filter(reading.lasts)) {
    const definitions = versions.map((lines) => lines.filter(({ defines }) => defines === name));
    // A name that goes and comes back is that of two values.
    const lives = definitions.filter((lines, at) => lines.length > 0 && !definitions[at - 1]?.length).length;
    if (lives > 1 || definitions.some((lines) => lines.length > 1)) continue;
    const changedBy = (spell: (line: Meaning) => string): number[] => {
      const texts = definitions.map((lines) => lines.map(spell).join());
      return passes.flatMap(({ to }, at) => (at > 0 && texts[at + 1] !== texts[at] ? to : []));
    };
    const listed = replay
      .history(name)
      .filter(({ role }) => role === 'added' || role === 'updated' || role === 'removed')
      .flatMap(({ pass }) => (pass && pass !== passes[0] ? pass.to : []));
    // An operand whose name does not last may be another value, or the same one under a new name.
    expect(listed, `${name} in ${owner}`).toEqual(
      expect.arrayContaining(changedBy((line) => steadyCode(line, reading))),
    );
    expect(
      changedBy(({ code }) => code),
      `${name} in ${owner}`,
    ).toEqual(expect.arrayContaining(listed));
  }
}

/** Reads the log with no flag, and checks its functions, passes, lines, edges, users, histories and faults. */
export async function judgeDumps(log: string, reading: Reading): Promise<void> {
  const trace = await openTrace(Buffer.from(log));
  expect(trace.functions.map(({ name }) => name).sort()).toEqual([...reading.functions.keys()].sort());
  for (const [name, dumps] of reading.functions) {
    const replay = new Replay(trace.timeline(name));
    const { passes, opening } = replay.timeline;
    expect(
      passes.map((pass) => pass.name),
      name,
    ).toEqual(dumps.flatMap(({ pass }) => pass ?? []));
    const input = dumps.length - passes.length;
    const versions: Meaning[][] = input ? [] : [[]];
    for (const [at, { pass, lines }] of dumps.entries()) {
      const where = `${name} after ${pass ?? 'no pass'} (dump ${at})`;
      const own = passes[at - input];
      expect(own?.removesFunction === true, where).toBe(lines === undefined);
      const meanings = lines?.map(reading.meaningOf) ?? versions[versions.length - 1];
      versions.push(meanings);
      if (!lines) continue;
      replay.seek(own?.to ?? opening);
      expect(trimmed(shownLines(replay).slice(reading.isHeaded(name) ? 1 : 0)), where).toEqual(trimmed(lines));
      const isSameBy = (spell: (line: Meaning) => string): boolean =>
        trimmed(meanings.map(spell)).join('\n') === trimmed(versions.at(-2)?.map(spell) ?? []).join('\n');
      const isSame = isSameBy(({ code }) => code);
      if (own && at > 0 && isSame) expect(replay.diff(own.from), where).toEqual([]);
      else if (own && at > 0 && !isSameBy((line) => steadyCode(line, reading)))
        expect(replay.diff(own.from), where).not.toEqual([]);
      if (!isSame && meanings.some(({ label }) => label)) judgeState(replay, meanings, reading, where);
    }
    judgeHistories(replay, versions, reading);
    expect(replay.check(), name).toEqual([]);
  }
  expect(trace.problems).toEqual([]);
  trace.close();
}
