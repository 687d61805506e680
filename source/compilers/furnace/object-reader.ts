import type { Catalog } from '../../dumps/format.js';
import { asText, type Fields, quoted } from '../../input/json/fields.js';
import { type Entity, isInstruction, isType, ObjectFunction } from './object-function.js';

export const OBJECT_KINDS = 'type|type_variable|type_bottom|constant|argument|instruction|phi|basic_block|function';
const KINDS = new Set(OBJECT_KINDS.split('|'));

/**
 * Reads the object dialect: one flat list, in which each entry gives the whole new state of an object (it *restates*
 * the object). Objects appear before they belong to a function, so this keeps the latest state of all of them, and
 * notifies the functions that use one.
 */
export class ObjectReader {
  entries = 0;
  private readonly entities = new Map<string, Entity>();
  private readonly functions = new Map<Entity, ObjectFunction>();
  private readonly followers = new Map<Entity, Set<ObjectFunction>>();
  /** The objects that have been referred to but not stated, with the entry that first did. */
  private readonly unstated = new Map<Entity, number>();
  private module: Set<Entity> | undefined;

  constructor(private readonly catalog: Catalog) {}

  read(entry: Fields): void {
    this.entries++;
    const { kind } = entry;
    const id = asText(entry.id);
    if (kind === 'transform') this.beginPass(entry);
    else if (kind === 'module') this.setModule(entry);
    else if (typeof kind !== 'string' || !KINDS.has(kind))
      this.warn('unknown-event', `unknown kind ${quoted(kind)}, skipped`);
    else if (id === undefined) this.warn('missing-field', `an entry of kind ${kind} has no "id"`);
    else this.restate(id, kind, entry);
  }

  end(whole: boolean): void {
    for (const [{ id }, event] of this.unstated) {
      this.catalog.problems.add('unknown-name', `object ${id} is used but never stated`, { event });
    }
    // In a trace that is cut off, a function under construction has just not been listed yet.
    if (whole && this.module) for (const [entity, source] of this.functions) source.present = this.module.has(entity);
  }

  private beginPass(entry: Fields): void {
    const entity = this.entities.get(asText(entry.function_id) ?? '');
    const source = entity && this.functions.get(entity);
    if (asText(entry.name) === undefined) this.warn('missing-field', 'a transform has no "name"');
    if (source) source.beginPass(asText(entry.name) ?? '<missing name>');
    else this.warn('unknown-function', `a transform runs on ${quoted(entry.function_id)}, which is no function`);
  }

  private setModule(entry: Fields): void {
    const listed = new Set(this.list(entry, 'function_ids'));
    for (const entity of [...(this.module ?? []), ...listed]) {
      const source = this.functions.get(entity);
      if (source) source.present = listed.has(entity);
    }
    this.module = listed;
  }

  private restate(id: string, kind: string, entry: Fields): void {
    const known = this.entities.get(id);
    const entity = known && !this.isReused(known, kind, entry) ? known : this.create(id);
    const before = [entity.kind, entity.name, entity.value, entity.type];
    this.unstated.delete(entity);
    entity.kind = kind;
    entity.name = asText(entry.name);
    this.readFields(entity, entry);
    if (kind === 'function' && !this.functions.has(entity)) this.addFunction(entity);
    this.notify(entity);
    // Users print a type, a constant or a function in full, and change with it. A value or a block is printed by
    // reference, so only its first entry changes its users.
    const isSpelledOut = before[0] === undefined || isType(entity) || kind === 'constant' || kind === 'function';
    const differs = [kind, entity.name, entity.value, entity.type].some((field, index) => field !== before[index]);
    if (!isSpelledOut || !differs) return;
    for (const dependent of entity.dependents) {
      this.notify(dependent);
      if (dependent.kind === 'constant') for (const user of dependent.dependents) this.notify(user);
    }
  }

  /** Whether an entry is a new object under an `object_id` that Ruby has reused after garbage collection. */
  private isReused(known: Entity, kind: string, entry: Fields): boolean {
    if (known.kind === undefined) return false;
    if (known.kind !== kind) return true;
    if (kind === 'function') {
      const isBlank =
        entry.entry_id === null && Array.isArray(entry.basic_block_ids) && entry.basic_block_ids.length === 0;
      return isBlank && known.members.length > 0 && !this.module?.has(known);
    }
    if ([...(this.followers.get(known) ?? [])].some((source) => source.holds(known))) return false;
    const startsOver = known.name !== undefined && asText(entry.name) === undefined;
    return startsOver || (kind === 'instruction' && known.opcode !== entry.opcode);
  }

  private readFields(entity: Entity, entry: Fields): void {
    const { kind } = entity;
    if (kind === 'basic_block') entity.members = this.members(entry, 'instruction_ids', isInstruction);
    else if (!isType(entity)) entity.type = this.refer(entry[kind === 'function' ? 'return_type' : 'type'], entity);
    if (kind === 'constant') entity.value = asText(entry.value) ?? this.missing('value');
    if (kind === 'function') {
      entity.arguments = this.members(entry, 'argument_ids', (member) => member.kind === 'argument');
      entity.members = this.members(entry, 'basic_block_ids', (member) => member.kind === 'basic_block');
    }
    if (isInstruction(entity)) {
      entity.opcode = kind === 'phi' ? 'phi' : (asText(entry.opcode) ?? this.missing('opcode'));
      entity.operands = entry.operand_ids === null ? null : this.list(entry, 'operand_ids', entity);
    }
  }

  private members(entry: Fields, field: string, fits: (member: Entity) => boolean): Entity[] {
    const listed = this.list(entry, field);
    const members = [...new Set(listed)].filter((member) => member.kind === undefined || fits(member));
    if (members.length < listed.length)
      this.warn('bad-member', `"${field}" lists an object twice, or one of another kind; left out`);
    return members;
  }

  private list(entry: Fields, field: string, dependent?: Entity): Entity[] {
    const ids = entry[field];
    if (!Array.isArray(ids)) this.missing(field);
    return Array.isArray(ids) ? ids.flat().map((id) => this.refer(id, dependent)) : [];
  }

  private refer(id: unknown, dependent: Entity | undefined): Entity {
    const key = asText(id) ?? quoted(id);
    let entity = this.entities.get(key);
    if (!entity) {
      entity = this.create(key);
      this.unstated.set(entity, this.entries);
    }
    if (dependent) entity.dependents.add(dependent);
    return entity;
  }

  private create(id: string): Entity {
    const entity: Entity = {
      id,
      kind: undefined,
      name: undefined,
      opcode: '',
      value: '',
      type: undefined,
      operands: null,
      members: [],
      arguments: [],
      dependents: new Set(),
    };
    this.entities.set(id, entity);
    return entity;
  }

  private addFunction(entity: Entity): void {
    const follow = (followed: Entity): void => {
      this.followers.set(followed, (this.followers.get(followed) ?? new Set()).add(source));
    };
    const source: ObjectFunction = new ObjectFunction(entity, follow);
    follow(entity);
    this.functions.set(entity, source);
    this.catalog.functions.push(source);
  }

  private notify(entity: Entity): void {
    for (const source of this.followers.get(entity) ?? []) source.restate(entity);
  }

  private missing(field: string): string {
    this.warn('missing-field', `an entry has no "${field}"`);
    return `<missing ${field}>`;
  }

  private warn(code: string, message: string): void {
    this.catalog.problems.add(code, message, { event: this.entries });
  }
}
