/** Holds a directory of sound dumps to all that can be checked from outside the reader. */
import { readdirSync, readFileSync } from 'node:fs';
import { openTrace, Replay, type Trace } from '../../source/index.js';
import { irstep, json } from './cli.js';
import { everyDump } from './gcc-oracle.js';

/** The stretch around the first place where two texts differ. */
function firstDifference(shown: string, printed: string) {
  let at = 0;
  while (shown[at] === printed[at]) at++;
  const around = (text: string) => text.slice(Math.max(0, at - 60), at + 80);
  return `shows "${around(shown)}" for "${around(printed)}"`;
}

/** GCC's symbol tables say which symbol each `name/N` is. */
function symbolsIn(directory: string) {
  const tables = readdirSync(directory).filter((name) => /\di\.(?:cgraph|inline|visibility)$/.test(name));
  const text = tables.map((name) => readFileSync(`${directory}/${name}`, 'utf8')).join('');
  const entries = [...text.matchAll(/^\*?(\S+)\/(\d+) \(.*\n {2}Type: function/gm)];
  return new Map(entries.map(([, symbol, number]) => [number, symbol]));
}

async function* remarkFaults(directory: string) {
  const symbols = symbolsIn(directory);
  for (const { function: owner, message } of await json('remarks', directory)) {
    const [, into, from] =
      /^Inlin.* into .*?\/(\d+)|^(?:not inlinable|will not early inline): .*?\/(\d+) ?->/.exec(message) ?? [];
    const symbol = symbols.get(into ?? from);
    if (owner !== null && symbol !== undefined && owner !== symbol) yield `"${message}" is given to ${owner}`;
  }
}

/** A jump that reads as before is no change, as it would be if its block had been taken for another. */
function* changeFaults(trace: Trace) {
  for (const source of trace.functions) {
    const replay = new Replay(trace.timeline(source));
    for (const { name, from, to, unprinted, partial } of replay.timeline.passes) {
      if (unprinted || partial) yield `${source.name}: ${name} has a caveat`;
      if (!name.endsWith('(rtl)') || to === from) continue;
      for (const { kind, before, after } of replay.seek(to).diff(from)) {
        const [old, fresh] = [before, after].map((text) => text?.match(/(?<=label_ref\S* )(?:old\.)?\d+/g)?.join());
        if (kind === 'updated' && old !== fresh && old?.replaceAll('old.', '') === fresh)
          yield `${source.name}: ${name} changes label ${old} to ${fresh}`;
      }
    }
  }
}

async function checkFaults(directory: string) {
  const { status, stdout, stderr } = await irstep(['check', directory]);
  return status === 0 && stderr === '' ? [] : (stderr + stdout).trim().split('\n');
}

/** What irstep gets wrong in a directory of all of a compile's dumps, and how many dumps had edges to compare. */
export async function judgeDumps(directory: string) {
  const trace = await openTrace(directory);
  const faults: string[] = [];
  let withEdges = 0;
  for (const { where, statements, edges } of everyDump(trace, directory)) {
    if (statements.shown !== statements.printed)
      faults.push(`${where} ${firstDifference(statements.shown, statements.printed)}`);
    if (edges.listed && edges.shown.join() !== edges.listed.join())
      faults.push(`${where}, of its edges, ${firstDifference(edges.shown.join(), edges.listed.join())}`);
    withEdges += Number(edges.listed !== undefined);
  }
  faults.push(...changeFaults(trace));
  trace.close();
  for await (const fault of remarkFaults(directory)) faults.push(fault);
  return { faults: [...faults, ...(await checkFaults(directory))], withEdges };
}

/** The same for plain dumps of C, whose blocks and edges must be those that the same compile lists with `-blocks`. */
export async function judgePlainDumps(plain: string, listed: string, release: number) {
  const traces = [await openTrace(plain), await openTrace(listed)];
  const truth = new Map(
    Array.from(everyDump(traces[1], listed), ({ where, blocks, edges }) => [where, { blocks, edges }]),
  );
  const faults: string[] = [];
  for (const { where, statements, blocks, isGuessed, edges } of everyDump(traces[0], plain)) {
    if (statements.shown !== statements.printed)
      faults.push(`${where} ${firstDifference(statements.shown, statements.printed)}`);
    const known = truth.get(where);
    // Before GCC 10, plain RTL does not say where a block falls through to.
    if (!known?.edges.listed || isGuessed || (release < 10 && where.endsWith('(rtl)'))) continue;
    // A block whose number is not printed may go by its label.
    const numbers = new Map(blocks.map((name, at) => [name, /^\d/.test(name) ? name : known.blocks[at]]));
    if ([...numbers.values()].join() !== known.blocks.join())
      faults.push(`${where}, of its blocks, ${firstDifference([...numbers.values()].join(), known.blocks.join())}`);
    const shown = edges.shown.map((edge) => edge.replace(/[^>]+/g, (name) => numbers.get(name))).sort();
    // Only computed jumps and the jump tables of RTL have edges that a plain dump does not show.
    const expected = known.edges.listed.filter((edge) => shown.includes(edge) || !/^jump |\(rtl\)/.test(where));
    if (shown.join() !== expected.join())
      faults.push(`${where}, of its edges, ${firstDifference(shown.join(), expected.join())}`);
  }
  for (const trace of traces) trace.close();
  return [...faults, ...(await checkFaults(plain))];
}
