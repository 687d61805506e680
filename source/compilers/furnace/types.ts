import { asText, type Fields, isFields, quoted } from '../../input/json/fields.js';
import { LIMITS } from '../../input/limits.js';
import { placeholder, type Type, VOID } from './syntax.js';

/** Characters in one type, written out. Types that refer to each other can grow exponentially. */
const LONGEST_TYPE = 200_000;
/** Characters in all the parametric types of one function, written out. */
const LONGEST_TYPES_TOGETHER = 50_000_000;

export type Warn = (code: string, message: string) => void;

/** The numbered types of one function. A type is written out when first used, so its parameters may follow it. */
export class Types {
  private readonly declared = new Map<string, Fields>();
  /** Keyed by the id as the trace writes it, string or number, to avoid a conversion on every use. */
  private readonly written = new Map<unknown, Type>();
  private readonly expanding = new Set<string>();
  private writtenLength = 0;

  constructor(private readonly warn: Warn) {}

  /** Takes a `type` event. Returns a description of it. */
  declare(event: Fields): string {
    const id = asText(event.id);
    if (id === undefined) {
      this.warn('missing-field', 'a type has no "id"');
      return 'a type with no id';
    }
    const earlier = this.declared.get(id);
    const identity = ({ kind, name, parameters }: Fields): string => JSON.stringify([kind, name, parameters]);
    if (!earlier) this.declared.set(id, event);
    else if (identity(earlier) !== identity(event))
      this.warn('duplicate-type', `type ${id} is declared again, differently; the first is kept`);
    return `type ${id} is ${asText(event.name) ?? asText(event.kind) ?? 'declared'}`;
  }

  /** A type given by id or inline. */
  resolve(type: unknown, depth = 0): Type {
    const known = this.written.get(type);
    if (known) return known;
    if (depth > LIMITS.nesting)
      return this.fail('type-limit', `types are nested past the limit of ${LIMITS.nesting} levels`, 'type too deep');
    if (isFields(type))
      return type.kind === undefined && 'id' in type ? this.resolve(type.id, depth + 1) : this.write(type, depth);
    const id = asText(type);
    if (id === undefined) return this.fail('missing-field', `expected a type, found ${quoted(type)}`, 'missing type');
    const declaration = this.declared.get(id);
    if (!declaration) return this.fail('unknown-type', `type ${quoted(type)} was never declared`, `unknown type ${id}`);
    if (this.expanding.has(id))
      return this.fail('recursive-type', `type ${id} contains itself`, `recursive type ${id}`);
    this.expanding.add(id);
    const result = this.write(declaration, depth);
    this.expanding.delete(id);
    this.written.set(type, result);
    return result;
  }

  private write({ kind, name, parameters }: Fields, depth: number): Type {
    if (kind === 'void') return VOID;
    if (kind !== 'monotype' && kind !== 'parametric') {
      return this.fail(
        'unknown-type',
        `a type is of the unknown kind ${quoted(kind)}`,
        `unknown type ${asText(name) ?? ''}`.trim(),
      );
    }
    const text = asText(name) ?? this.fail('missing-field', 'a type has no "name"', 'unnamed type').text;
    if (kind === 'monotype') return { text, isVoid: false };
    if (!Array.isArray(parameters)) this.warn('missing-field', `the type ${quoted(text)} has no list of "parameters"`);
    const inner = Array.isArray(parameters)
      ? parameters.map((each) => this.resolve(each, depth + 1).text)
      : ['<missing>'];
    const length = inner.reduce((sum, each) => sum + each.length + 2, text.length);
    if (length > LONGEST_TYPE || this.writtenLength + length > LONGEST_TYPES_TOGETHER) {
      return this.fail(
        'type-limit',
        `the type ${quoted(text)} expands past the limit of ${LONGEST_TYPE} characters (${LONGEST_TYPES_TOGETHER} for all of a function's types)`,
        'type too long',
      );
    }
    this.writtenLength += length;
    return { text: `${text}<${inner.join(', ')}>`, isVoid: false };
  }

  private fail(code: string, message: string, shown: string): Type {
    this.warn(code, message);
    return placeholder(shown);
  }
}
