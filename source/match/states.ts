/** Compares and matches two states that may come from different traces, ignoring their names. */
import { type Body, differingDetails, identityOf, idOf, isIncidental, type Part, roleOf } from '../ir/body.js';
import { type BlockId, type Id, SIGNATURE_ID } from '../ir/names.js';
import { sameText, withoutQualifiers } from '../ir/qualifiers.js';
import { nestedLines, piecesOf } from '../ir/regions.js';
import { blocksOf, type State } from '../ir/state.js';
import { match } from './match.js';
import { mix, NONE, Side } from './side.js';
import { NameKind, type OpenBody, Shapes, type Snapshot, SnapshotBuilder } from './snapshot.js';

/** A body without its names and incidental parts. */
interface Wording {
  /** A number is the role of the next reference. */
  readonly parts: readonly Part[];
  readonly references: readonly Id[];
  /** The text with roles in place of references, to be compared with `sameText`. */
  readonly text: string;
  readonly hash: number;
}

/** The signature, a block's header or an instruction. */
export interface StateLine {
  readonly entity: 'signature' | 'block' | 'instruction';
  readonly id: Id;
  readonly block: BlockId | undefined;
  readonly body: Body;
  readonly wording: Wording;
  /** A line with regions is listed again after each region, with the same body. This numbers those entries from 0. */
  readonly piece: number;
  /** How many times it is indented. */
  readonly level: number;
}

/** The states of a function share most of their bodies. */
const wordings = new WeakMap<Body, Wording>();

function wordingOf(body: Body, { syntax, traits }: State): Wording {
  const known = wordings.get(body);
  if (known) return known;
  const [parts, references]: [Part[], Id[]] = [[], []];
  let text = '';
  for (const part of syntax.withoutNames?.(body, traits.language) ?? body.parts) {
    if (isIncidental(part)) continue;
    if (typeof part === 'number') references.push(idOf(part));
    parts.push(typeof part === 'number' ? roleOf(part) : part);
    text += typeof part === 'string' ? part : typeof part === 'number' ? `\0${roleOf(part)}` : identityOf(part);
  }
  let hash = 0;
  const hashed = withoutQualifiers(text);
  for (let at = 0; at < hashed.length; at++) hash = mix(hash, hashed.charCodeAt(at));
  const wording = { parts, references, text, hash };
  wordings.set(body, wording);
  return wording;
}

export function linesOf(state: State): StateLine[] {
  const lines: StateLine[] = [];
  const add = (
    entity: StateLine['entity'],
    id: Id,
    block: BlockId | undefined,
    body: Body,
    piece: number,
    level: number,
  ): unknown => lines.push({ entity, id, block, body, wording: wordingOf(body, state), piece, level });
  const { body: signature } = state.signature;
  add('signature', SIGNATURE_ID, undefined, signature, 0, 0);
  for (const { block, instruction, piece, depth } of nestedLines(state)) {
    if (instruction) add('instruction', instruction.id, block.id, instruction.body, piece, depth + 1);
    else add('block', block.id, block.id, block.header, 0, depth);
  }
  for (let piece = 1; piece < piecesOf(signature).length; piece++)
    add('signature', SIGNATURE_ID, undefined, signature, piece, 0);
  return lines;
}

/** Whether two lines have the same text, whatever they refer to. Details count where both sides know them. */
export const sameWording = (a: StateLine, b: StateLine): boolean =>
  a.entity === b.entity &&
  sameText(a.wording.text, b.wording.text) &&
  a.body.details?.length === b.body.details?.length &&
  differingDetails(a.body, b.body).length === 0;

/** A hash that is equal for two states that `pairInOrder` pairs. */
export function digestOf(state: State): number {
  const numbers = new Map<Id, number>();
  const numberOf = (id: Id): number => numbers.get(id) ?? numbers.set(id, numbers.size).size - 1;
  let digest = 0;
  for (const { id, wording } of linesOf(state)) {
    digest = mix(mix(digest, numberOf(id)), wording.hash);
    for (const each of wording.references) digest = mix(digest, numberOf(each));
  }
  return digest;
}

/**
 * Pairs the ids of two states that are equal line for line, apart from names; otherwise returns undefined. Unlike the
 * matcher, it cannot confuse lines that look alike.
 */
export function pairInOrder(a: readonly StateLine[], b: readonly StateLine[]): Map<Id, Id> | undefined {
  if (a.length !== b.length) return undefined;
  const [forward, taken] = [new Map<Id, Id>(), new Set<Id>()];
  const join = (left: Id, right: Id): boolean => {
    if (forward.has(left) || taken.has(right)) return forward.get(left) === right;
    forward.set(left, right);
    taken.add(right);
    return true;
  };
  const isSame = (left: StateLine, right: StateLine): boolean =>
    sameWording(left, right) &&
    join(left.id, right.id) &&
    left.wording.references.every((id, at) => join(id, right.wording.references[at]));
  return a.every((line, at) => isSame(line, b[at])) ? forward : undefined;
}

/** Converts a state to a snapshot. The ids serve as names, and are marked `Positional` so the matcher ignores them. */
function snapshotOf(state: State, shapes: Shapes): Snapshot {
  const builder = new SnapshotBuilder(() => NameKind.Positional);
  const open = (body: Body): OpenBody => {
    const { parts, references } = wordingOf(body, state);
    return {
      shape: shapes.of(body.opcode, body.kind, parts),
      references: references.map((id) => builder.named(String(id))),
    };
  };
  const { body, brief, named } = state.signature;
  const signature = { body: open(body), brief: open(brief), named };
  for (const { id, header, instructions } of blocksOf(state)) {
    const label = open(header);
    builder.addBlock(builder.named(String(id)), label.shape, label.references);
    for (const instruction of instructions) {
      const { shape, references } = open(instruction.body);
      builder.addInstruction(builder.named(String(instruction.id)), shape, references);
    }
  }
  return { traits: state.traits, signature, blocks: builder.blocks, nodes: builder.nodes };
}

/** Maps the ids of one state to those of another, by structure alone. */
export function matchStates(a: State, b: State): Map<Id, Id> {
  const shapes = new Shapes();
  const [before, after] = [a, b].map((state) => new Side(snapshotOf(state, shapes)));
  const { forward } = match(before, after);
  const pairs = before.nodes.filter(({ index }) => forward[index] !== NONE);
  return new Map(pairs.map(({ index, name }) => [Number(name), Number(after.nodes[forward[index]].name)]));
}
