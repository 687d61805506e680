import { type Cursor, Vocabulary } from '../../input/json/cursor.js';

const KEYS = new Vocabulary();
const KINDS = new Vocabulary();
const OPCODES = new Vocabulary();

/**
 * An event or an operand that has only the commonest keys. One object layout for all of them is quick to build and to
 * read in V8. Any other object is left to `JSON.parse`.
 */
class Entry {
  event: unknown = undefined;
  name: unknown = undefined;
  opcode: unknown = undefined;
  parameters: unknown = undefined;
  operands: unknown = undefined;
  type: unknown = undefined;
  basic_block: unknown = undefined;
  index: unknown = undefined;
  position: unknown = undefined;
  kind: unknown = undefined;
  value: unknown = undefined;

  constructor(
    private readonly json: Cursor,
    private readonly start: number,
  ) {}

  /** Lets a warning quote the entry as the trace has it. */
  toJSON(): unknown {
    return this.json.valueAt(this.start);
  }
}

function object(json: Cursor): unknown {
  const start = json.at;
  const fields = new Entry(json, start);
  for (json.enter(); json.next(); ) {
    const key = json.word(KEYS);
    json.next();
    switch (key) {
      case 'event':
        fields.event = json.word(KINDS);
        break;
      case 'name':
        fields.name = json.value();
        break;
      case 'opcode':
        fields.opcode = json.word(OPCODES);
        break;
      case 'parameters':
        fields.parameters = json.value();
        break;
      case 'operands':
        fields.operands = json.isAtList ? list(json) : json.value();
        break;
      case 'type':
        fields.type = json.value();
        break;
      case 'basic_block':
        fields.basic_block = json.value();
        break;
      case 'index':
        fields.index = json.value();
        break;
      case 'position':
        fields.position = json.value();
        break;
      case 'kind':
        fields.kind = json.word(KINDS);
        break;
      case 'value':
        fields.value = json.value();
        break;
      default:
        json.at = start;
        return json.value();
    }
  }
  return fields;
}

function list(json: Cursor): unknown[] {
  const elements: unknown[] = [];
  for (json.enter(); json.next(); ) elements.push(parseEntry(json));
  return elements;
}

/**
 * Reads the next entry of a list of events or operands. The fields are those that `JSON.parse` would give, in half the
 * time. The entry can be quoted only until the cursor's buffer is reused.
 */
export function parseEntry(json: Cursor): unknown {
  if (json.isAtObject) return object(json);
  return json.isAtList ? list(json) : json.value();
}
