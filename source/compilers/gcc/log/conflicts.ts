/** Finds files whose names or text show that they are not all of one compile. It does not look at their times. */
import type { Store } from '../../../input/store.js';
import { append } from '../../../ir/multimap.js';
import type { PassFile, PrintedBody } from './pass-file.js';

export interface Conflict {
  /** The first is where it shows. */
  readonly files: readonly PassFile[];
  readonly sign: string;
}

/** Functions are compared until this much text has been read, which takes a few tenths of a second. */
const COMPARED_BYTES = 32 * 1024 * 1024;
/**
 * How much has to come back in GIMPLE, where versions are used again and passes undo each other. In single compiles of
 * zlib's examples and of random functions, one pass at most gave a function several lost statements back, and no line
 * came back more than 4 times. With the files of -O2 between those of -O1, either happens over a dozen times.
 */
const [LEAST_RETURNS_OF_STATEMENTS, LEAST_RETURNS_OF_TEXT] = [4, 8];

/** A statement that defines a version, and an instruction by its uid. Jumps and notes do come back. */
const DEFINITION = /^ {2}(?:\[.*?\] )?([\w.]*_\d+) = .*/gm;
const INSTRUCTION = /^\((?:call_)?insn\S* (\d+) /gm;

/** Passes that copy no code. One that does may give the copy the versions that it has just freed. */
const ONLY_SIMPLIFIES = /^(?:fre|ccp|copyprop|dce|cddce|dse|mergephi|uncprop|nrv|optimized)\d*$/;

interface Dump {
  readonly file: PassFile;
  readonly body: PrintedBody;
}

/** The files in which a function has another uid than in the files before them in the list: the source was another. */
export function ofOtherSource(files: readonly PassFile[]): Conflict[] {
  const known = new Map<string, { identity: string; file: PassFile }>();
  return files.flatMap((file) => {
    const other = file.sections.find(({ symbol, identity }) => (known.get(symbol)?.identity ?? identity) !== identity);
    const rival = other && known.get(other.symbol);
    if (rival) return { files: [file, rival.file], sign: 'a function has another uid in another file' };
    for (const { symbol, identity } of file.sections) known.set(symbol, { identity, file });
    return [];
  });
}

function sameNumbers(files: readonly PassFile[]): Conflict[] {
  return files.flatMap((file, at) =>
    at > 0 && files[at - 1].name?.number === file.name?.number
      ? { files: [file, files[at - 1]], sign: 'another file has the same number' }
      : [],
  );
}

/**
 * The dumps of each function, in stretches through which its numbers last. IPA files are out of turn, and
 * `release_ssa` numbers all versions anew.
 */
function stretchesOf(files: readonly PassFile[]): Dump[][] {
  const stretches = new Map<string, Dump[]>();
  let [stretch, kind] = [0, 'tree'];
  for (const file of files) {
    const { name, bodies } = file;
    if (!name || name.kind === 'ipa') continue;
    if (name.pass === 'release_ssa' || name.kind !== kind) stretch++;
    kind = name.kind;
    for (const body of bodies)
      if (body.section && body.isWhole) append(stretches, `${stretch} ${body.section.identity}`, { file, body });
  }
  return [...stretches.values()];
}

/** Where a function gets back what an earlier pass took from it, as when every other file is of another compile. */
function comebacks(dumps: readonly Dump[], store: Store): Conflict[] {
  const isRtl = dumps[0].file.name?.kind === 'rtl';
  /** For each text and each definition, the last dump that had it. */
  const texts = new Map<string, { at: number; returns: number }>();
  const definitions = new Map<string, { at: number; text: string }>();
  const sure: Conflict[] = [];
  const possible: Conflict[] = [];
  /** The dumps that differ from the one before. */
  const changes: number[] = [];
  let previous = '';
  for (const [at, { file, body }] of dumps.entries()) {
    const text = store.text(body.start, body.end, 'latin1');
    if (text === previous) continue;
    previous = text;
    const turn = changes.push(at) - 1;
    const since = (last: number): Conflict => ({
      files: [file, dumps[changes[last + 1]].file, dumps[changes[last + 1] - 1].file],
      sign: 'a function has code again that an earlier file lacks',
    });
    const back: number[] = [];
    for (const [whole, name] of text.matchAll(isRtl ? INSTRUCTION : DEFINITION)) {
      const known = definitions.get(name);
      if (known && known.at < turn - 1 && known.text === whole) back.push(known.at);
      definitions.set(name, { at: turn, text: whole });
    }
    const same = texts.get(text);
    const returns = same ? same.returns + 1 : 0;
    texts.set(text, { at: turn, returns });
    // A uid is never used again. One version may be, for the same statement; two only in a copy of code.
    const isSure = isRtl || same !== undefined || ONLY_SIMPLIFIES.test(file.name?.pass ?? '');
    if (back.length > (isRtl ? 0 : 1)) (isSure ? sure : possible).push(since(back[0]));
    else if (same && returns >= LEAST_RETURNS_OF_TEXT) sure.push(since(same.at));
  }
  return possible.length >= LEAST_RETURNS_OF_STATEMENTS ? [...sure, ...possible] : sure;
}

/** The files are those of one source file, in order. */
export function conflictsIn(files: readonly PassFile[], store: Store): Conflict[] {
  const found = [...ofOtherSource(files), ...sameNumbers(files)];
  const sized = stretchesOf(files).map((dumps) => ({
    dumps,
    bytes: dumps.reduce((sum, { body }) => sum + body.end - body.start, 0),
  }));
  let compared = 0;
  // Many small functions meet more passes than one large function does.
  for (const { dumps, bytes } of sized.sort((a, b) => a.bytes - b.bytes)) {
    if (compared > COMPARED_BYTES) break;
    compared += bytes;
    found.push(...comebacks(dumps, store));
  }
  return found;
}
