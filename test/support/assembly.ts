/** The assembly of a trace as plain data, and the compilers' own accounts of what printed each line. */
import { Replay, type Trace } from '../../source/index.js';
import { blocksOf, nameOf } from '../../source/ir/state.js';

/** Undefined if the function has none. `name` is that of the instruction or block that a line is tied to. */
export function assemblyOf(trace: Trace, which?: string) {
  const source = trace.select(which);
  if (!source.assembly) return undefined;
  const { state } = new Replay(trace.timeline(source)).seek('end');
  const lines = source.assembly(state);
  return lines?.map((line) => ({ ...line, name: line.id === undefined ? undefined : nameOf(state, line.id) }));
}

/** The instructions of each function in the output of `gcc -S -dp`, with the uid in the comment of those that have one. */
export function annotatedFunctions(text: string) {
  const functions = new Map<string, { text: string; uid: string | undefined }[]>();
  for (const [, symbol, body] of text.matchAll(
    /^([^\s.$:][^\s:]*):\n(?=(?:\.L.*\n)*?\.LFB)([\s\S]*?)^\t\.size\t\1,/gm,
  )) {
    const lines = body.split('\n').filter((line) => /^\t[a-z]/.test(line));
    functions.set(
      symbol,
      lines.map((line) => {
        const [code, comment] = line.split(/\t(?:#|\/\/|@) (?=\d+\t)/);
        return { text: code.trimEnd(), uid: comment?.split('\t')[0] };
      }),
    );
  }
  return functions;
}

/** Compares every function of a trace with that output. `wrong` has each line whose text or tie differs. */
export function compareWithGcc(trace: Trace, byHand: string) {
  const result = { lines: 0, tied: 0, guessed: 0, located: 0, wrong: [] as string[] };
  for (const [symbol, expected] of annotatedFunctions(byHand)) {
    const found = assemblyOf(trace, symbol)?.filter(({ kind }) => kind === 'instruction') ?? [];
    if (found.length !== expected.length) result.wrong.push(`${symbol}: ${found.length} of ${expected.length} lines`);
    for (const [at, { text, name, isGuess, location }] of found.entries()) {
      const { uid, text: printed } = expected[at] ?? {};
      if (text !== printed || (uid && (name !== `i${uid}` || isGuess))) result.wrong.push(`${symbol}: ${text}`);
      if (name) result[isGuess ? 'guessed' : 'tied']++;
      if (location) result.located++;
    }
    result.lines += expected.length;
  }
  return result;
}

/** The same for the one function of a Go log, by the first column of its `genssa` listing. */
export function compareWithGo(trace: Trace, log: string) {
  const rows = log
    .slice(log.indexOf('\ngenssa '))
    .split('\n')
    .map((line) => line.split('\t').map((field) => field.trim()));
  const expected = rows.filter(
    ([, place, opcode]) => /^\d{5}/.test(place) && !/^(?:TEXT|END|PC[AD]|FUNCDATA)/.test(opcode),
  );
  const { state } = new Replay(trace.timeline()).seek('end');
  const ends = new Map<unknown, unknown>(
    blocksOf(state).map(({ id, instructions }) => [instructions.at(-1)?.id, nameOf(state, id)]),
  );
  const found = assemblyOf(trace)?.filter(({ kind }) => kind === 'instruction') ?? [];
  const wrong = expected.filter(([owner, place, ...code], at) => {
    const { text, id, name, location } = found[at] ?? {};
    const isSame = text?.trim() === code.join('\t').trim() && (name ?? ends.get(id) ?? '') === owner;
    return !isSame || String(location?.line ?? '?') !== /\(\+?(.*)\)/.exec(place)?.[1];
  });
  return { lines: expected.length, tied: found.filter(({ id }) => id !== undefined).length, wrong };
}
