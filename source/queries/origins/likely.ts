/**
 * Origins from weaker evidence than `originsOf` accepts: a location alone, or where a result goes. They carry a line of
 * assembly back through the passes that name no origin, and each says why it may be wrong.
 */
import { hasRole, linksOf, Role, referenced, sameBody } from '../../ir/body.js';
import type { Id } from '../../ir/names.js';
import { type Instruction, resultsOf } from '../../ir/state.js';
import type { Timeline } from '../../replay/timeline.js';
import { type Callees, calleeAt, linkedFunction } from './inlined.js';
import type { Link } from './origin.js';
import { type IndexedState, indexState, knownChain, type Origin, originAt, type Placed, sameChain } from './origin.js';
import type { Addition } from './origins.js';
import { replacedInPlace, replacedValues } from './replaced.js';
import { selectedInBlock, selectedWithUser, spells } from './unlocated.js';

/** More instructions than a division by a constant becomes. It bounds the work on a large, new block. */
const MOST_FOLLOWED = 24;

const chainAt = ({ instruction }: Placed): ReturnType<typeof knownChain> => knownChain(instruction.body);

const isSelection = ({ before, after }: Addition): boolean =>
  before.state.traits.language !== after.state.traits.language;

const operandsOf = ({ instruction }: Placed): number[] => referenced(instruction.body, Role.Value);

/**
 * The instructions that read the results of one. Outside SSA form, those up to the next write in its block; if it
 * leaves the block unread, as a copy for a phi does, its one reader elsewhere.
 */
function readersOf(placed: Placed, code: IndexedState): Placed[] {
  return resultsOf(placed.instruction).flatMap((value) => {
    const users = code.usersOf(value).filter(({ instruction }) => instruction.body.kind !== 'debug');
    if (code.definitionOf(value)) return users;
    const readers: Placed[] = [];
    for (let next = code.beside(placed, 1); next; next = code.beside(next, 1)) {
      if (operandsOf(next).includes(value)) readers.push(next);
      if (resultsOf(next.instruction).includes(value)) return readers;
    }
    return readers.length === 0 && users.length === 1 ? users : readers;
  });
}

/** Follows the results of an instruction through the others that its pass added, until `originsAt` knows each. */
function downstream({ added, before, after }: Addition, originsAt: (reader: Placed) => Origin[]): Origin[] {
  const reached = new Set(readersOf(added, after));
  const found = new Map<number, Origin>();
  for (const reader of reached) {
    if (reached.size > MOST_FOLLOWED) break;
    const origins = originsAt(reader);
    for (const origin of origins) found.set(origin.line, origin);
    if (origins.length === 0 && !before.lines.has(reader.instruction.id))
      for (const next of readersOf(reader, after)) reached.add(next);
  }
  return [...found.values()];
}

/** A pass that expands an instruction puts the last part in its place, and the other parts compute that one's operands. */
function expandedFrom(timeline: Timeline, addition: Addition): Link[] {
  const { pass, added, before, after } = addition;
  const chain = chainAt(added);
  const hasLocation = (old: Placed): boolean => chain.length > 0 && sameChain(chain, chainAt(old));
  const roots = downstream(addition, (reader) => {
    const old = before.lines.get(reader.instruction.id);
    if (old) {
      const isRewritten = old.instruction.body.opcode !== reader.instruction.body.opcode;
      return isRewritten ? [originAt('made', timeline, before.state, old.instruction)] : [];
    }
    const taken = replacedValues(timeline, reader.instruction, pass.from, after.state);
    return taken.length > 0 ? taken : replacedInPlace(timeline, reader, before, after);
  }).flatMap(({ line }) => before.lines.get(line) ?? []);
  const located = roots.filter(hasLocation);
  const possible =
    located.length > 0 ? located : roots.filter((old) => chain.length === 0 || chainAt(old).length === 0);
  // A column tells the operators of a line apart.
  const isSure = located.length === 1 && chain[0].column > 0 && !chain[0].carried;
  const doubt = isSure ? undefined : 'it feeds its replacement';
  return possible.map(({ instruction }) => ({ ...originAt('made', timeline, before.state, instruction), doubt }));
}

/** The words of an instruction, without its operands. */
const wordsOf = ({ body }: Instruction): string =>
  body.parts
    .filter((part) => typeof part === 'string')
    .join('')
    .replace(/\s+/g, ' ');

const jumps = ({ instruction }: Placed): boolean =>
  [Role.Successor, Role.Target].some((role) => hasRole(instruction.body, role));

function meetsCall(from: Placed, callee: string, direction: number, code: IndexedState): boolean {
  for (let next = code.beside(from, direction); next; next = code.beside(next, direction))
    if (linksOf(next.instruction.body).includes(callee)) return true;
  return false;
}

/** How well an instruction of the IR fits the kind of the machine instruction that was added. */
function fitOf(ir: Placed, { added: machine, before, after }: Addition): number {
  const { body } = ir.instruction;
  if (jumps(machine)) return jumps(ir) ? 1 : 0;
  if (spells(machine, ir)) return 2;
  // What sets up a call writes only the machine's own registers, and what follows one reads only those.
  const isPlumbing = resultsOf(machine.instruction).length === 0 || operandsOf(machine).length === 0;
  const callee = isPlumbing ? before.state.syntax.origins?.call(body)?.callee : undefined;
  const direction = operandsOf(machine).length === 0 ? [1, -1] : [1];
  if (callee !== undefined && direction.some((each) => meetsCall(machine, callee, each, after))) return 1;
  return body.kind === 'terminator' && operandsOf(ir).length === 0 ? -1 : 0;
}

/**
 * Sorts rivals from before a pass, the likeliest first. Selection is taken to keep an instruction's kind, and any pass
 * the order of a location's code.
 */
export function likeliestFirst<Item>(rivals: readonly Item[], addition: Addition, lineOf: (rival: Item) => Id): Item[] {
  if (rivals.length < 2) return [...rivals];
  const { added, before, after } = addition;
  const chain = chainAt(added);
  const shareIn = ({ sequence }: IndexedState): ((placed: Placed | undefined) => number) => {
    const located = sequence.filter((each) => sameChain(chain, chainAt(each)));
    const shares = new Map(located.map((each, at) => [each, (at + 0.5) / located.length]));
    return (placed) => shares.get(placed as Placed) ?? 0;
  };
  const [shareBefore, own] = [shareIn(before), shareIn(after)(added)];
  const distance = (rival: Item): number => Math.abs(shareBefore(before.lines.get(lineOf(rival))) - own);
  const score = (rival: Item): number => {
    const old = isSelection(addition) ? before.lines.get(lineOf(rival)) : undefined;
    return old ? fitOf(old, addition) : 0;
  };
  return rivals.toSorted((a, b) => score(b) - score(a) || distance(a) - distance(b));
}

/** The nearest instruction with the same location: one that reads the same, or else one that the pass removed. */
function sharingLocation(timeline: Timeline, addition: Addition): Link[] {
  const { added, before, after } = addition;
  const chain = chainAt(added);
  if (chain.length === 0) return [];
  const located = before.sequence.filter(
    (old) => old.instruction.body.kind !== 'debug' && sameChain(chain, chainAt(old)),
  );
  const alike = located.filter(({ instruction }) => wordsOf(instruction) === wordsOf(added.instruction));
  const gone = located.filter(({ instruction }) => !after.lines.has(instruction.id));
  const [old] = likeliestFirst(alike.length > 0 ? alike : gone, addition, ({ instruction }) => instruction.id);
  if (!old) return [];
  const kind = after.lines.has(old.instruction.id) ? 'cloned' : 'made';
  // Passes that rearrange blocks remove a branch and build it again.
  const isRebuilt =
    located.length === 1 &&
    chain[0].column > 0 &&
    !chain[0].carried &&
    kind === 'made' &&
    old.instruction.branches &&
    added.instruction.branches;
  const doubt = isRebuilt ? undefined : alike.length > 0 ? 'same location and form' : 'same location';
  return [{ ...originAt(kind, timeline, before.state, old.instruction), doubt }];
}

/** The nearest removed instruction with the same text, or the only one in the block with the opcode and no location. */
function lookingAlike(timeline: Timeline, addition: Addition): Link[] {
  const { added, before, after } = addition;
  const gone = before
    .withOpcode(added.instruction.body.opcode)
    .filter(({ instruction }) => !after.lines.has(instruction.id));
  const same = gone.filter(({ instruction }) => sameBody(instruction.body, added.instruction.body));
  const beside = gone.filter(
    (old) => old.block.id === added.block.id && chainAt(old).length + chainAt(added).length === 0,
  );
  const [old] =
    same.length > 0
      ? likeliestFirst(same, addition, ({ instruction }) => instruction.id)
      : beside.length === 1
        ? beside
        : [];
  const doubt = same.length > 0 ? 'same text' : 'same opcode and block';
  return old ? [{ ...originAt('replaces', timeline, before.state, old.instruction), doubt }] : [];
}

/** The removed instruction that had a user and, through what was folded into it, an input of the added one. */
function withSameNeighbours(timeline: Timeline, { added, before, after }: Addition): Link[] {
  const removedOperands = (old: Placed): Placed[] =>
    operandsOf(old)
      .flatMap((value) => before.definitionOf(value) ?? [])
      .filter(({ instruction }) => !after.lines.has(instruction.id));
  const hasInput = (old: Placed): boolean =>
    [old, ...removedOperands(old)].flatMap(operandsOf).some((value) => operandsOf(added).includes(value));
  const readers = readersOf(added, after).flatMap(({ instruction }) => before.lines.get(instruction.id) ?? []);
  const [old, another] = new Set(readers.flatMap(removedOperands).filter(hasInput));
  const doubt = 'same input and user';
  return old && !another ? [{ ...originAt('replaces', timeline, before.state, old.instruction), doubt }] : [];
}

/** Each callee has to be parsed. */
const MOST_CALLEES = 8;

/** Where locations do not record inlining, as in GCC: the instruction with the same location in a callee that is gone. */
export function* inlinedByLocation<Pause>(
  timeline: Timeline,
  { pass, added, before, after }: Addition,
  callees: Callees<Pause>,
): Generator<Pause, Link[], void> {
  const chain = chainAt(added);
  if (chain.length !== 1 || before.state.traits.language !== after.state.traits.language) return [];
  const gone = before.sequence.filter(({ instruction }) => !after.lines.has(instruction.id));
  const names = [...new Set(gone.flatMap(({ instruction }) => linksOf(instruction.body)))];
  const sources = names.flatMap((name) => linkedFunction(callees.functions, name, timeline.source) ?? []);
  for (const source of sources.filter((each) => each !== timeline.source).slice(0, MOST_CALLEES)) {
    const callee = yield* callees.read(source);
    const state = calleeAt(callee, pass, callees.logsApart);
    const alike = state ? indexState(state).withOpcode(added.instruction.body.opcode) : [];
    const [original, another] = alike.filter((each) => sameChain(chain, chainAt(each)));
    const doubt = another && 'others there share the location';
    if (state && original) return [{ ...originAt('inlined', callee, state, original.instruction), doubt }];
  }
  return [];
}

/** Where an instruction probably came from, in the function itself. The strongest evidence that finds any decides. */
export function likelyOrigins(timeline: Timeline, addition: Addition): Link[] {
  const rules = isSelection(addition)
    ? [selectedInBlock, selectedWithUser]
    : [withSameNeighbours, expandedFrom, sharingLocation, lookingAlike];
  for (const rule of rules) {
    const links = rule(timeline, addition);
    if (links.length > 0) return links;
  }
  return [];
}
