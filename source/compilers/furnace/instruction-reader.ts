import { asText, type Fields, isFields, quoted } from '../../input/json/fields.js';
import type { Body } from '../../ir/body.js';
import type { InstructionId } from '../../ir/ids.js';
import type { Namespace } from './namespace.js';
import { InstructionText } from './syntax.js';
import type { Types, Warn } from './types.js';

/** Reads the text of an instruction from an `update_instruction` event. */
export class InstructionReader {
  constructor(
    private readonly types: Types,
    private readonly values: Namespace,
    private readonly blocks: Namespace,
    private readonly warn: Warn,
  ) {}

  /** `knownOpcode` is what an earlier event said, for traces that say it only there. */
  read(id: InstructionId, event: Fields, knownOpcode: string | undefined): Body {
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
    if (!isFields(operand)) {
      this.unknown(text, operand);
      return;
    }
    // Early versions write arguments with no kind.
    const { kind = 'argument' } = operand;
    if (kind === 'constant') {
      const { value } = operand;
      const spelled =
        value === undefined ? this.missing('a constant', 'value') : (asText(value) ?? JSON.stringify(value));
      text.constant(this.types.resolve(operand.type), spelled);
      return;
    }
    const name = asText(operand.name);
    if (name === undefined) this.unknown(text, operand);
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
}
