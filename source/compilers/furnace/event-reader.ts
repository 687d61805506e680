import { asInteger, asText, type Fields, isFields, quoted } from '../../input/json/fields.js';
import { aside, type Body, labelBody, plainBody } from '../../ir/body.js';
import type { Editor } from '../../ir/editor.js';
import type { BlockId, Id, InstructionId } from '../../ir/names.js';
import type { Problems } from '../../ir/problems.js';
import { Namespace } from './namespace.js';
import { InstructionText, signatureOf, type Type, undefinedInstruction, VOID } from './syntax.js';
import { Types, type Warn } from './types.js';

/** Reads the events of one function of a Furnace stream. Every entry is one step, however damaged. */
export class EventReader {
  private readonly warn: Warn = (code, message) => this.warnAt(this.editor.step, code, message);
  private readonly types = new Types(this.warn);
  private readonly values: Namespace;
  private readonly blocks: Namespace;
  /** Blocks that stand in for one that the trace used without adding. */
  private readonly placeholders = new Set<BlockId>();
  /** Instructions that are placed but not yet defined, with the event that placed them. */
  private readonly blank = new Map<InstructionId, number>();
  private parameters = new Map<Id, Type>();
  private returnType = VOID;

  constructor(
    private readonly editor: Editor,
    private readonly problems: Problems,
  ) {
    this.values = new Namespace(editor);
    this.blocks = new Namespace(editor);
  }

  read(entry: unknown): void {
    const event = isFields(entry) ? entry : {};
    let note: string | undefined;
    switch (event.event) {
      case 'update_instruction':
        this.update(event);
        break;
      case 'add_instruction':
        this.add(event);
        break;
      case 'remove_instruction':
        this.remove(event);
        break;
      case 'transform_start':
        this.editor.beginPass({ name: this.name(event) });
        return;
      case 'type':
        note = this.types.declare(event);
        break;
      case 'set_arguments':
        this.setArguments(event);
        break;
      case 'set_return_type':
        this.returnType = this.types.resolve(event.return_type);
        this.editor.setSignature(signatureOf(this.returnType, [...this.parameters]));
        break;
      case 'add_basic_block':
        this.addBlock(this.name(event));
        break;
      case 'remove_basic_block':
        this.removeBlock(this.name(event));
        break;
      case 'rename_basic_block':
        this.rename(this.blocks, 'block', event);
        break;
      case 'rename_instruction':
        this.rename(this.values, 'instruction', event);
        break;
      default:
        note = `unknown event ${quoted(event.event ?? entry)}`;
        this.warn('unknown-event', `${note}, skipped`);
    }
    this.editor.commit(note);
  }

  /** Reports the forward references that were never defined. */
  finish(): void {
    const name = (id: Id): string => quoted(this.editor.nameOf(id));
    for (const [id, event] of this.values.undeclared)
      this.warnAt(event, 'unknown-name', `the operand ${name(id)} is never defined`);
    for (const [id, event] of this.blocks.undeclared)
      this.warnAt(event, 'unknown-label', `the block ${name(id)} is named but never added`);
    for (const [id, event] of this.blank)
      this.warnAt(event, 'never-defined', `the instruction ${name(id)} is added but never defined`);
  }

  private update(event: Fields): void {
    const id = this.instruction(event);
    const knownOpcode = event.opcode === undefined ? this.editor.bodyOf(id)?.opcode : undefined;
    const body = this.bodyOf(id, event, knownOpcode);
    this.editor.update(id, body);
    this.values.noteUses(id, body);
    this.blocks.noteUses(id, body);
    if (this.blank.size > 0) this.blank.delete(id);
  }

  /** `knownOpcode` comes from an earlier event. Some traces give the opcode only in `add_instruction`. */
  private bodyOf(id: InstructionId, event: Fields, knownOpcode: string | undefined): Body {
    const opcode = asText(event.opcode) ?? (knownOpcode || this.missing('an instruction', 'opcode'));
    const text = new InstructionText(id, this.types.resolve(event.type), opcode, asText(event.parameters) ?? '');
    const { operands } = event;
    if (Array.isArray(operands)) {
      for (const operand of operands) {
        if (Array.isArray(operand) && operand.length === 2) this.pair(text.next(), operand[0], operand[1]);
        else this.operand(text.next(), operand);
      }
    } else if (isFields(operands)) {
      for (const [block, operand] of Object.entries(operands)) this.pair(text.next(), block, operand);
    } else {
      text.next().literal(operands === null ? '<DETACHED>' : this.missing('an instruction', 'operands'));
    }
    return text.finish();
  }

  private pair(text: InstructionText, block: unknown, operand: unknown): void {
    const name = asText(isFields(block) ? block.name : block);
    if (name === undefined) text.literal(`${this.missing("a phi's operand", 'block')} => `);
    else text.incoming(this.blocks.mention(name));
    this.operand(text, operand);
  }

  private operand(text: InstructionText, operand: unknown): void {
    // Early versions write arguments with no kind.
    const { kind = 'argument', name: written, type, value }: Fields = isFields(operand) ? operand : {};
    const name = asText(written);
    if (kind === 'constant') {
      const spelled =
        value === undefined ? this.missing('a constant', 'value') : (asText(value) ?? JSON.stringify(value));
      text.constant(this.types.resolve(type), spelled);
    } else if (name === undefined) this.unknown(text, operand);
    else if (kind === 'instruction' || kind === 'argument') text.value(this.values.mention(name));
    else if (kind === 'basic_block') text.label(this.blocks.mention(name));
    else if (kind === 'function') text.function(name);
    else this.unknown(text, operand);
  }

  private unknown(text: InstructionText, operand: unknown): void {
    this.warn('unknown-operand', `expected an operand with a known "kind" and its fields, found ${quoted(operand)}`);
    text.literal(`<unknown operand ${quoted(operand)}>`);
  }

  private missing(owner: string, field: string): string {
    this.warn('missing-field', `${owner} has no "${field}"`);
    return `<missing ${field}>`;
  }

  private add(event: Fields): void {
    const { editor } = this;
    let id = this.instruction(event);
    let body = editor.bodyOf(id);
    if (editor.blockOf(id) !== undefined) {
      this.warn(
        'duplicate-name',
        `the instruction ${quoted(event.name)} is added while one of that name is in place; both are kept`,
      );
      id = this.values.fresh(this.name(event));
      body = undefined;
    }
    const block = this.block(this.name(event, 'basic_block'));
    const { length } = editor.instructionsIn(block);
    const wanted = asInteger(event.index ?? event.position);
    if (wanted === undefined) this.warn('missing-field', 'add_instruction has no whole number as "index"; placed last');
    const index = Math.max(0, Math.min(wanted ?? length, length));
    if (wanted !== undefined && index !== wanted) {
      this.warn(
        'bad-position',
        `position ${wanted} is outside 0 to ${length} in block ${quoted(editor.nameOf(block))}; placed at ${index}`,
      );
    }
    if (!body) this.blank.set(id, editor.step);
    editor.add(id, body ?? undefinedInstruction(id, asText(event.opcode)), block, index);
  }

  private remove(event: Fields): void {
    const id = this.values.find(this.name(event));
    if (id !== undefined && this.editor.blockOf(id) !== undefined) this.editor.remove(id);
    else this.warn('unknown-instruction', `the instruction ${quoted(event.name)} is removed but is in no block`);
  }

  private instruction(event: Fields): InstructionId {
    const name = this.name(event);
    const id = this.values.declare(name);
    if (!this.parameters.has(id)) return id;
    this.warn('duplicate-name', `the instruction ${quoted(name)} has the name of an argument`);
    return this.values.fresh(name);
  }

  /** The block with this name. If the trace has not added it, a placeholder is added. */
  private block(name: string): BlockId {
    const id = this.blocks.declare(name);
    if (!this.editor.head.blocks.has(id)) {
      this.warn(
        'unknown-block',
        `the block ${quoted(name)} is used but is not in the function; a placeholder stands in`,
      );
      this.editor.addBlock(id, plainBody([...labelBody(id).parts, aside(' <undeclared block>')]));
      this.placeholders.add(id);
    }
    return id;
  }

  private addBlock(name: string): void {
    const id = this.blocks.declare(name);
    if (this.placeholders.delete(id)) this.editor.updateBlock(id, labelBody(id));
    else if (!this.editor.head.blocks.has(id)) this.editor.addBlock(id, labelBody(id));
    else this.warn('duplicate-name', `the block ${quoted(name)} is added twice`);
  }

  private removeBlock(name: string): void {
    const id = this.blocks.find(name);
    if (id !== undefined && this.editor.head.blocks.has(id)) {
      this.editor.removeBlock(id);
      this.placeholders.delete(id);
    } else {
      this.warn('unknown-block', `the block ${quoted(name)} is removed but is not in the function`);
    }
  }

  private rename(namespace: Namespace, what: string, event: Fields): void {
    const [from, to] = [this.name(event), this.name(event, 'new_name')];
    const id = namespace.find(from);
    if (id === undefined) {
      this.warn(`unknown-${what}`, `the ${what} ${quoted(from)} is renamed but does not exist`);
      return;
    }
    const holder = namespace.find(to);
    const { editor } = this;
    const taken =
      holder !== undefined &&
      holder !== id &&
      (editor.blockOf(holder) !== undefined || editor.head.blocks.has(holder) || this.parameters.has(holder));
    if (taken) this.warn('duplicate-name', `the ${what} ${quoted(from)} is renamed to ${quoted(to)}, which is taken`);
    namespace.rename(id, from, to);
  }

  private setArguments(event: Fields): void {
    if (!Array.isArray(event.arguments)) {
      this.warn('missing-field', 'set_arguments has no list of "arguments"');
      return;
    }
    this.parameters = new Map();
    for (const entry of event.arguments) {
      const argument = isFields(entry) ? entry : {};
      const name = this.name(argument);
      let id = this.values.declare(name);
      if (this.parameters.has(id) || this.editor.bodyOf(id)) {
        this.warn('duplicate-name', `the name of the argument ${quoted(name)} is taken`);
        id = this.values.fresh(name);
      }
      this.parameters.set(id, this.types.resolve(argument.type));
    }
    this.editor.setSignature(signatureOf(this.returnType, [...this.parameters]));
  }

  private name(fields: Fields, field = 'name'): string {
    const name = asText(fields[field]);
    if (name !== undefined) return name;
    this.warn('missing-field', `${asText(fields.event) ?? 'an argument'} has no "${field}"`);
    return field === 'name' ? `<missing name at event ${this.editor.step}>` : `<missing ${field}>`;
  }

  private warnAt(event: number, code: string, message: string): void {
    this.problems.add(code, message, { event, step: event });
  }
}
