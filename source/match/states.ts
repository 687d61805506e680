import { type Body, idOf, roleOf } from '../ir/body.js';
import type { Id } from '../ir/ids.js';
import { blocksOf, type State } from '../ir/state.js';
import { match } from './match.js';
import { NONE, Side } from './side.js';
import { NameKind, type OpenBody, Shapes, type Snapshot, SnapshotBuilder } from './snapshot.js';

/** A state as a snapshot whose names are its ids, and are worth nothing. */
function snapshotOf(state: State, shapes: Shapes): Snapshot {
  const builder = new SnapshotBuilder(() => NameKind.Positional);
  const open = ({ opcode, kind, parts }: Body): OpenBody => ({
    shape: shapes.of(
      opcode,
      kind,
      parts.map((part) => (typeof part === 'number' ? roleOf(part) : part)),
    ),
    references: parts.flatMap((part) => (typeof part === 'number' ? builder.named(String(idOf(part))) : [])),
  });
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

/** Which id of one state is which of another, by structure alone. The two may be from different traces. */
export function matchStates(a: State, b: State): Map<Id, Id> {
  const shapes = new Shapes();
  const [before, after] = [a, b].map((state) => new Side(snapshotOf(state, shapes)));
  const { forward } = match(before, after);
  const pairs = before.nodes.filter(({ index }) => forward[index] !== NONE);
  return new Map(pairs.map(({ index, name }) => [Number(name), Number(after.nodes[forward[index]].name)]));
}
