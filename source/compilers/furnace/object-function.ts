/**
 * One function of Furnace's object dialect (see `object-reader.ts`). The scan records what each entry meant for the
 * function as statements, which become edits when the function is opened.
 */

import { type Body, labelBody, sameBody } from '../../ir/body.js';
import type { Editor } from '../../ir/editor.js';
import type { Id } from '../../ir/names.js';
import type { FunctionReader, FunctionSource } from '../../ir/source.js';
import { arrangeBlocks, arrangeInstructions } from '../../match/arrange.js';
import { LLVM_LIKE } from '../llvm/syntax.js';
import { InstructionText, placeholder, signatureOf, type Type, VOID } from './syntax.js';

/** One object of the dialect. Ruby reuses ids, so it is the identity of this record that counts. */
export interface Entity {
  /** Undefined while the object has been referred to but not stated. */
  kind: string | undefined;
  name: string | undefined;
  opcode: string;
  value: string;
  type: Entity | undefined;
  /** An instruction's operands (null while detached); for a phi, blocks and values in turn. */
  operands: readonly Entity[] | null;
  /** A block's instructions, or a function's blocks. */
  members: readonly Entity[];
  arguments: readonly Entity[];
  /** The objects whose text depends on this one's. */
  readonly dependents: Set<Entity>;
  readonly id: string;
}

type Operand =
  | { readonly is: 'value' | 'label' | 'incoming'; readonly entity: Entity }
  | { readonly is: 'constant'; readonly type: Type; readonly value: string }
  | { readonly is: 'function' | 'unknown'; readonly text: string };

/** What an entry meant for one function, with types and constants as they stood then. */
type Statement = (writer: ObjectWriter) => void;

/** A millisecond or so of work, so that keys are read in between. */
const STEPS_AT_A_TIME = 200;
/** About the size of an entry in the trace. */
const BYTES_PER_STEP = 100;

export const isInstruction = ({ kind }: Entity): boolean => kind === 'instruction' || kind === 'phi';
export const isType = ({ kind }: Entity): boolean =>
  kind === 'type' || kind === 'type_variable' || kind === 'type_bottom';

function typeOf({ type }: Entity): Type {
  if (!type || !isType(type)) return placeholder(type ? `unknown type ${type.id}` : 'missing type');
  return type.kind === 'type_bottom' ? VOID : { text: type.name ?? '<unnamed type>', isVoid: false };
}

/** Follows the objects that belong to one function, and records each change to them as a step. */
export class ObjectFunction implements FunctionSource {
  readonly inferred = false;
  readonly syntax = LLVM_LIKE;
  present = true;
  private readonly steps: Statement[][] = [];
  private statements: Statement[] = [];
  private readonly names = new Map<Entity, string>();
  private readonly blocks = new Map<Entity, readonly Entity[]>();
  private readonly blockById = new Map<Entity, Entity>();
  private passes = 0;

  /** `follow` asks for this function to be told when an object is restated. */
  constructor(
    private readonly self: Entity,
    private readonly follow: (entity: Entity) => void,
  ) {}

  get name(): string {
    return this.self.name ?? '(unnamed)';
  }

  get bytes(): number {
    return this.steps.length * BYTES_PER_STEP;
  }

  holds(entity: Entity): boolean {
    return this.blockById.has(entity) || this.blocks.has(entity) || this.self.arguments.includes(entity);
  }

  beginPass(name: string): void {
    this.passes++;
    this.steps.push([({ editor }) => editor.beginPass({ name })]);
  }

  /** Records the current state of an object. */
  restate(entity: Entity): void {
    if (entity === this.self) {
      this.stateSignature();
      this.stateBlocks();
    } else {
      this.stateName(entity);
      if (this.blockById.has(entity)) this.stateInstruction(entity);
      else if (this.blocks.has(entity)) this.stateMembers(entity);
      else if (this.self.arguments.includes(entity)) this.stateSignature();
    }
    if (this.statements.length > 0) this.steps.push(this.statements);
    this.statements = [];
  }

  countPasses(): number {
    return this.passes;
  }

  open(editor: Editor): FunctionReader {
    const writer = new ObjectWriter(editor);
    const { steps } = this;
    let next = 0;
    return {
      advance() {
        const batch = steps.slice(next, next + STEPS_AT_A_TIME);
        next += batch.length;
        for (const statements of batch) writer.step(statements);
        return batch.length > 0;
      },
      get progress() {
        return next / Math.max(1, steps.length);
      },
    };
  }

  private stateName(entity: Entity): void {
    const name = entity.name ?? '<unnamed>';
    if (this.names.get(entity) === name) return;
    this.follow(entity);
    this.names.set(entity, name);
    this.statements.push((writer) => writer.name(entity, name));
  }

  private stateSignature(): void {
    const { self } = this;
    for (const argument of self.arguments) this.stateName(argument);
    const typed = self.arguments.map((argument) => [argument, typeOf(argument)] as const);
    const type = typeOf(self);
    this.statements.push((writer) => writer.signature(type, typed));
  }

  private stateBlocks(): void {
    const { members } = this.self;
    const wanted = new Set(members);
    for (const [block, instructions] of this.blocks) {
      if (wanted.has(block)) continue;
      this.release(block, instructions);
      this.blocks.delete(block);
    }
    const added = members.filter((block) => !this.blocks.has(block));
    for (const block of added) this.stateName(block);
    this.statements.push((writer) => writer.blocks(members));
    for (const block of added) this.stateMembers(block);
  }

  private stateMembers(block: Entity): void {
    const { members } = block;
    const added = members.filter((instruction) => !this.blockById.has(instruction));
    this.release(block, this.blocks.get(block) ?? []);
    for (const instruction of members) this.blockById.set(instruction, block);
    this.blocks.set(block, members);
    for (const instruction of added) this.stateInstruction(instruction);
    this.statements.push((writer) => writer.members(block, members));
  }

  private release(block: Entity, instructions: readonly Entity[]): void {
    for (const instruction of instructions)
      if (this.blockById.get(instruction) === block) this.blockById.delete(instruction);
  }

  private stateInstruction(entity: Entity): void {
    this.stateName(entity);
    const isPhi = entity.kind === 'phi';
    const operands = entity.operands?.map((operand, index) => this.operand(operand, isPhi && index % 2 === 0)) ?? null;
    const opcode = isInstruction(entity) ? entity.opcode : `<unknown instruction ${entity.id}>`;
    const type = typeOf(entity);
    this.statements.push((writer) => writer.instruction(entity, type, opcode, operands));
  }

  private operand(entity: Entity, incoming: boolean): Operand {
    if (!incoming) {
      if (entity.kind === 'constant') return { is: 'constant', type: typeOf(entity), value: entity.value };
      if (entity.kind === 'function') return { is: 'function', text: entity.name ?? '' };
      if (entity.kind === undefined || isType(entity)) return { is: 'unknown', text: `<unknown operand ${entity.id}>` };
    }
    this.stateName(entity);
    if (incoming) return { is: 'incoming', entity };
    return { is: entity.kind === 'basic_block' ? 'label' : 'value', entity };
  }
}

/** Turns restated objects into edits. An entry that says nothing new makes no step. */
class ObjectWriter {
  private readonly ids = new Map<Entity, Id>();
  private readonly bodies = new Map<Id, Body>();

  constructor(readonly editor: Editor) {}

  step(statements: readonly Statement[]): void {
    for (const statement of statements) statement(this);
    if (this.editor.pending !== 'none') this.editor.commit();
  }

  name(entity: Entity, name: string): void {
    if (this.ids.has(entity)) this.editor.rename(this.id(entity), name);
    else this.ids.set(entity, this.editor.create(name));
  }

  signature(result: Type, typed: readonly (readonly [Entity, Type])[]): void {
    const parameters = typed.map(([entity, type]): [Id, Type] => [this.id(entity), type]);
    const signature = signatureOf(result, parameters);
    if (!sameBody(this.editor.head.signature.body, signature.body)) this.editor.setSignature(signature);
  }

  blocks(members: readonly Entity[]): void {
    const { editor } = this;
    const wanted = members.map((block) => this.id(block));
    const kept = new Set(wanted);
    for (const block of editor.head.order.filter((id) => !kept.has(id))) editor.removeBlock(block);
    arrangeBlocks(editor, wanted, (index) => labelBody(wanted[index]));
  }

  members(block: Entity, members: readonly Entity[]): void {
    const { editor } = this;
    const wanted = members.map((instruction) => this.id(instruction));
    const kept = new Set(wanted);
    for (const { id } of editor.instructionsIn(this.id(block)).filter(({ id }) => !kept.has(id))) editor.remove(id);
    arrangeInstructions(editor, this.id(block), wanted, (index) => this.bodies.get(wanted[index]) as Body);
  }

  instruction(entity: Entity, type: Type, opcode: string, operands: readonly Operand[] | null): void {
    const id = this.id(entity);
    const text = new InstructionText(id, type, opcode, '');
    if (operands === null) text.next().literal('<DETACHED>');
    let paired = false;
    for (const operand of operands ?? []) {
      if (!paired) text.next();
      paired = operand.is === 'incoming';
      if ('entity' in operand) text[operand.is](this.id(operand.entity));
      else if (operand.is === 'constant') text.constant(operand.type, operand.value);
      else if (operand.is === 'function') text.function(operand.text);
      else text.literal(operand.text);
    }
    const body = text.finish();
    this.bodies.set(id, body);
    const placed = this.editor.blockOf(id) !== undefined;
    if (placed && !sameBody(this.editor.bodyOf(id) as Body, body)) this.editor.update(id, body);
  }

  private id(entity: Entity): Id {
    return this.ids.get(entity) as Id;
  }
}
