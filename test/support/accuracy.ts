/** Judges the matcher, and a text diff beside it, by the addresses that LLVM's instructions had in memory. */
import { diffArrays } from 'diff';
import { openTrace, Replay } from '../../source/index.js';
import { dumpsOf, type OracleDump } from './llvm-oracle.js';
import { codeOf } from './llvm-tokens.js';

export interface Identity {
  /** Instructions that live through a pass, and are not paired with themselves. */
  lost: number;
  /** Pairs of two different instructions. */
  wrong: number;
  /** Those of the wrong pairs in which one lives through the pass. In the rest, a new one replaces a deleted one. */
  mixedUp: number;
}

export interface Accuracy {
  /** Instructions that live through a pass that changes their function, once for each such pass. */
  survivors: number;
  identity: { irstep: Identity; blanked: Identity };
  /** Changed instruction lines, in irstep's diff and in text diffs. */
  size: { irstep: number; named: number; blanked: number; numbered: number };
  /** Addresses that come back after they were gone. The truth holds only if there are none. */
  reused: number;
}

/** A line of a dump. A label has no address. */
export interface Line {
  text: string;
  address?: string;
}

/** The addresses of an old and a new instruction that are taken to be one. */
export type Pair = [string, string];

const ADDRESS = / ; (0x[0-9a-f]+)$/;

export const withoutAddresses = (log: string) => log.replace(new RegExp(ADDRESS, 'gm'), '');

const blank = (word: string) => (word.startsWith('%') ? '%' : word);

/** Labels are kept, as they help a text diff to find its place. In a log with names kept, `address` is empty. */
const linesOf = ({ blocks }: OracleDump, spell?: (word: string) => string): Line[] =>
  blocks.flatMap(({ name = '', instructions }) => [
    { text: codeOf(`%${name}:`, spell) },
    ...instructions.map((line) => ({ text: codeOf(line, spell), address: ADDRESS.exec(line)?.[1] ?? '' })),
  ]);

const addressesIn = (lines: Line[]) => lines.flatMap(({ address }) => address ?? []);

/** The instructions that a shortest text diff leaves unchanged, and how many it adds and removes. */
export function textDiff(before: Line[], after: Line[]) {
  // Lines that only one side has are changed in any diff; leaving them out first keeps the search quick.
  const textsOf = (lines: Line[]) => lines.map(({ text }) => text);
  const [oldTexts, newTexts] = [new Set(textsOf(before)), new Set(textsOf(after))];
  const olds = before.filter(({ text }) => newTexts.has(text));
  const news = after.filter(({ text }) => oldTexts.has(text));
  const pairs: Pair[] = [];
  let [old, fresh] = [0, 0];
  for (const { added, removed, count } of diffArrays(textsOf(olds), textsOf(news))) {
    if (!added && !removed) {
      const partners = addressesIn(news.slice(fresh, fresh + count));
      for (const [at, address] of addressesIn(olds.slice(old, old + count)).entries())
        pairs.push([address, partners[at]]);
    }
    if (!added) old += count;
    if (!removed) fresh += count;
  }
  return { pairs, size: addressesIn(before).length + addressesIn(after).length - 2 * pairs.length };
}

/** irstep's diff up to the replay's step, charged as text: one line to add or remove, two to rewrite or move. */
export function diffSize(replay: Replay, from: number) {
  const changes = replay.diff(from);
  const instructions = changes.filter(({ entity }) => entity === 'instruction');
  const listed = new Set(instructions.map(({ id }) => id));
  const moved = new Set(changes.flatMap(({ kind, id }) => (kind === 'moved' ? id : [])));
  const { blocks } = replay.show();
  const homes = new Map(blocks.flatMap((block) => block.instructions.map(({ id }) => [id, block])));
  const isCarried = (block: (typeof blocks)[number] | undefined): boolean =>
    block !== undefined &&
    (moved.has(block.id) || (block.parent !== null && (moved.has(block.parent) || isCarried(homes.get(block.parent)))));
  // irstep says in one line that a block or a loop moved, but a text diff pays for each instruction in it.
  const carried = blocks
    .flatMap((block) => (isCarried(block) ? block.instructions : []))
    .filter(({ id }) => !listed.has(id));
  const once = instructions.filter(({ kind }) => kind === 'added' || kind === 'removed');
  return 2 * (instructions.length + carried.length) - once.length;
}

export function judge(identity: Identity, pairs: Pair[], survivors: Set<string>) {
  const wrong = pairs.filter(([old, fresh]) => old !== fresh);
  identity.lost += survivors.size - (pairs.length - wrong.length);
  identity.wrong += wrong.length;
  identity.mixedUp += wrong.filter((pair) => pair.some((address) => survivors.has(address))).length;
}

/** A function after one pass, in each form that is compared. */
function versionOf(replay: Replay, dump: OracleDump, namedDump: OracleDump) {
  const numbered = linesOf(dump);
  const addresses = addressesIn(numbered);
  const ids = replay.show().blocks.flatMap(({ instructions }) => instructions.map(({ id }) => id));
  if (addresses.includes('') || ids.length !== addresses.length)
    throw new Error(`the dump at line ${dump.line} does not have an address for each of irstep's instructions`);
  return {
    step: replay.step,
    text: numbered.map(({ text }) => text).join('\n'),
    numbered,
    blanked: linesOf(dump, blank),
    named: linesOf(namedDump),
    addresses: new Set(addresses),
    addressOf: new Map(ids.map((id, at) => [id, addresses[at]])),
  };
}

type Version = ReturnType<typeof versionOf>;

function measurePass(result: Accuracy, replay: Replay, before: Version, after: Version) {
  const survivors = new Set([...after.addresses].filter((address) => before.addresses.has(address)));
  const pairs = [...after.addressOf].flatMap(([id, address]): Pair[] => {
    const old = before.addressOf.get(id);
    return old ? [[old, address]] : [];
  });
  const blanked = textDiff(before.blanked, after.blanked);
  result.survivors += survivors.size;
  judge(result.identity.irstep, pairs, survivors);
  judge(result.identity.blanked, blanked.pairs, survivors);
  result.size.irstep += diffSize(replay, before.step);
  result.size.blanked += blanked.size;
  result.size.named += textDiff(before.named, after.named).size;
  result.size.numbered += textDiff(before.numbered, after.numbered).size;
}

/**
 * Takes two logs of one compile: a numbered one with addresses, which irstep reads without them, and one with names
 * kept. Only passes before instruction selection count, and only those that change the text.
 */
export async function measureAccuracy(addressed: string, named: string): Promise<Accuracy> {
  const trace = await openTrace(Buffer.from(withoutAddresses(addressed)));
  const [dumps, namedDumps] = [addressed, named].map((log) => dumpsOf(log).filter(({ machine }) => !machine));
  if (dumps.length !== namedDumps.length) throw new Error('the two logs do not have the same dumps');
  const result: Accuracy = {
    survivors: 0,
    identity: { irstep: { lost: 0, wrong: 0, mixedUp: 0 }, blanked: { lost: 0, wrong: 0, mixedUp: 0 } },
    size: { irstep: 0, named: 0, blanked: 0, numbered: 0 },
    reused: 0,
  };
  for (const source of trace.functions) {
    const replay = new Replay(trace.timeline(source));
    const passes = new Map(replay.timeline.passes.map((pass) => [pass.line, pass]));
    const seen = new Set<string>();
    let lastPrinted = '';
    let before: Version | undefined;
    for (const [index, dump] of dumps.entries()) {
      const pass = dump.function === source.name ? passes.get(dump.line) : undefined;
      if (!pass) continue;
      // Most passes change nothing, and taking a dump apart is slow.
      const printed = dump.blocks.flatMap(({ instructions }) => instructions).join('\n');
      if (printed === lastPrinted) continue;
      lastPrinted = printed;
      const after = versionOf(replay.seek(pass.to), dump, namedDumps[index]);
      if (before && before.text !== after.text) measurePass(result, replay, before, after);
      for (const address of after.addresses) {
        if (seen.has(address) && !before?.addresses.has(address)) result.reused++;
        seen.add(address);
      }
      before = after;
    }
  }
  return result;
}
