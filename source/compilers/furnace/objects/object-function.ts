import type { Editor } from '../../../ir/editor.js';
import type { FunctionReader, FunctionSource } from '../../../ir/source.js';
import { LLVM_LIKE } from '../../llvm/syntax.js';
import { placeholder, type Type, VOID } from '../syntax.js';
import type { Entity, Operand, Statement } from './object.js';
import { StatementReader } from './statement-reader.js';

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

/** One function of the object dialect: it follows the objects that belong to it, and keeps what was said of them. */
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
    this.steps.push([{ says: 'pass', name }]);
  }

  /** Takes in the present state of an object. */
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
    const reader = new StatementReader(editor);
    const { steps } = this;
    let next = 0;
    return {
      advance() {
        const batch = steps.slice(next, next + STEPS_AT_A_TIME);
        next += batch.length;
        for (const statements of batch) reader.read(statements);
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
    this.statements.push({ says: 'name', entity, name });
  }

  private stateSignature(): void {
    const { self } = this;
    for (const argument of self.arguments) this.stateName(argument);
    const typed = self.arguments.map((argument) => [argument, typeOf(argument)] as const);
    this.statements.push({ says: 'signature', type: typeOf(self), arguments: typed });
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
    this.statements.push({ says: 'blocks', members });
    for (const block of added) this.stateMembers(block);
  }

  private stateMembers(block: Entity): void {
    const { members } = block;
    const added = members.filter((instruction) => !this.blockById.has(instruction));
    this.release(block, this.blocks.get(block) ?? []);
    for (const instruction of members) this.blockById.set(instruction, block);
    this.blocks.set(block, members);
    for (const instruction of added) this.stateInstruction(instruction);
    this.statements.push({ says: 'members', entity: block, members });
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
    this.statements.push({ says: 'instruction', entity, type: typeOf(entity), opcode, operands });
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
