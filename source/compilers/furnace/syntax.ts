import { type Body, link, type Part, plainBody, Role, reference } from '../../ir/body.js';
import type { BlockId, Id, InstructionId } from '../../ir/names.js';
import type { Signature } from '../../ir/state.js';

/** A type as text. Instructions of the void type are printed without a name. */
export interface Type {
  readonly text: string;
  readonly isVoid: boolean;
}

export const VOID: Type = { text: 'void', isVoid: true };

/** Stands in for something that the trace should have said. */
export const placeholder = (what: string): Type => ({ text: `<${what}>`, isVoid: false });

const shared = new Map<string, string>();

/** Interns the short pieces, such as ` = add `, that millions of instructions have in common. */
function share(text: string): string {
  const known = shared.get(text);
  if (known !== undefined) return known;
  if (shared.size > 10_000) shared.clear();
  shared.set(text, text);
  return text;
}

/**
 * Copies an array without its spare capacity. The usual lengths are written as literals, because V8 learns that a
 * literal's arrays live long and allocates them in the old generation at once.
 */
function lastingCopy(parts: readonly Part[]): Part[] {
  if (parts.length === 3) return [parts[0], parts[1], parts[2]];
  if (parts.length === 4) return [parts[0], parts[1], parts[2], parts[3]];
  if (parts.length === 5) return [parts[0], parts[1], parts[2], parts[3], parts[4]];
  if (parts.length === 6) return [parts[0], parts[1], parts[2], parts[3], parts[4], parts[5]];
  return parts.slice();
}

/** Puts Furnace's text of an instruction together. Both dialects print through this. */
export class InstructionText {
  private readonly parts: Part[] = [];
  private text = '';
  private separator = ' ';

  constructor(
    id: InstructionId,
    type: Type,
    private readonly opcode: string,
    parameters: string,
  ) {
    if (!type.isVoid) {
      this.text = type.text;
      this.name(' %', id, Role.Definition);
      this.text = ' = ';
    }
    this.text += parameters === '' ? opcode : `${opcode} ${parameters}`;
  }

  /** Begins the next operand. */
  next(): this {
    this.text += this.separator;
    this.separator = ', ';
    return this;
  }

  literal(text: string): void {
    this.text += text;
  }

  value(id: Id): void {
    this.name('%', id, Role.Value);
  }

  label(block: BlockId): void {
    this.name('label %', block, this.opcode === 'phi' ? Role.Label : Role.Successor);
  }

  incoming(block: BlockId): void {
    this.name('%', block, Role.Incoming);
    this.text = ' => ';
  }

  function(name: string, spelled: string = `"${name}"`): void {
    this.parts.push(`${this.text}function `, link(spelled, name));
    this.text = '';
  }

  /** A constant of the type `function` whose value is a quoted name is a link. */
  constant(type: Type, value: string): void {
    if (type.text === 'function' && /^".*"$/s.test(value)) this.function(unquote(value), value);
    else this.text += `${type.text} ${value}`;
  }

  finish(): Body {
    if (this.text !== '') this.parts.push(this.text);
    return { opcode: this.opcode, kind: this.opcode === 'phi' ? 'phi' : 'plain', parts: lastingCopy(this.parts) };
  }

  private name(prefix: string, id: Id, role: Role): void {
    this.parts.push(share(this.text + prefix), reference(id, role));
    this.text = '';
  }
}

function unquote(value: string): string {
  try {
    return String(JSON.parse(value));
  } catch {
    return value.slice(1, -1);
  }
}

/** The text of an instruction that is in a block before the trace has said what it is. */
export const undefinedInstruction = (id: InstructionId, opcode: string | undefined): Body => ({
  opcode: opcode ?? '',
  kind: opcode === 'phi' ? 'phi' : 'plain',
  parts: ['%', reference(id, Role.Definition), ` = ${opcode === undefined ? '' : `${opcode} `}<not yet defined>`],
});

export function signatureOf(returnType: Type, parameters: readonly [Id, Type][]): Signature {
  const list = parameters.flatMap(([id, type], index): Part[] => [
    `${index > 0 ? ', ' : ''}${type.text} %`,
    reference(id, Role.Definition),
  ]);
  const body = plainBody([`${returnType.text} (`, ...list, ')']);
  return { body, brief: body, named: false };
}
