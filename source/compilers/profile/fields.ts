/** Reads the fields of one JSON object of a profile. Each mistake is an `InputError` that names its field. */

import { isFields, type Fields as Json, quoted } from '../../input/json/fields.js';
import { excerpt, InputError } from '../../ir/problems.js';
import { typos } from '../../ir/spelling.js';
import { inField, type Pattern } from './profile.js';

/** How many groups a pattern has, and the names of those that have one. */
export function groupsOf({ expression }: Pattern): { count: number; names: string[] } {
  const match = new RegExp(`|${expression.source}`).exec('') as RegExpExecArray;
  return { count: match.length - 1, names: Object.keys(match.groups ?? {}) };
}

/** A hint for a name that is not one of `known`. */
export function suggestion(typed: string, known: readonly string[]): string {
  const rank = (name: string): number => typos(typed.toLowerCase(), name.toLowerCase());
  const [near] = known.filter((name) => rank(name) < Infinity).sort((a, b) => rank(a) - rank(b));
  return near === undefined ? `use one of ${known.join(', ')}` : `did you mean "${near}"?`;
}

export class Fields {
  private readonly json: Json;

  /** `path` is that of the object itself, such as `banner[1]`; it is empty for the whole profile. */
  constructor(
    private readonly origin: string,
    private readonly path: string,
    json: unknown,
    known: readonly string[],
  ) {
    if (!isFields(json)) {
      const mistake = `must be an object, but is ${quoted(json)}`;
      throw new InputError(path ? inField(origin, path, mistake) : `profile ${origin}: it ${mistake}`);
    }
    this.json = json;
    const unknown = Object.keys(json).find((key) => !known.includes(key));
    if (unknown !== undefined) this.fail(excerpt(unknown), `is not a field; ${suggestion(unknown, known)}`);
  }

  fail(key: string, mistake: string): never {
    throw new InputError(inField(this.origin, this.pathOf(key), mistake));
  }

  /** Whether the field is written, even if as `null`. */
  has(key: string): boolean {
    return key in this.json;
  }

  /** `null` counts as left out. */
  value(key: string): unknown {
    return this.json[key] ?? undefined;
  }

  string(key: string, expected = 'a string'): string | undefined {
    const value = this.value(key);
    if (value === undefined || (typeof value === 'string' && value !== '')) return value;
    return this.fail(key, value === '' ? 'is empty' : `must be ${expected}, but is ${quoted(value)}`);
  }

  boolean(key: string): boolean | undefined {
    const value = this.value(key);
    if (value === undefined || typeof value === 'boolean') return value;
    return this.fail(key, `must be true or false, but is ${quoted(value)}`);
  }

  pattern(key: string, expected = 'a pattern in a string'): Pattern | undefined {
    const source = this.string(key, expected);
    return source === undefined ? undefined : this.compile(key, source);
  }

  compile(key: string, source: string): Pattern {
    // `\b` is a valid escape in JSON too, so the mistake would pass unseen.
    if (source.includes('\b')) this.fail(key, 'holds a backspace; in JSON, a word boundary is written \\\\b');
    if (source.includes('\n')) this.fail(key, 'holds a newline, but a pattern is tried on one line at a time');
    if (/^\/.+\/[gimsu]*$/.test(source) && !/^\/[/*\\]/.test(source))
      this.fail(key, 'stands between slashes; leave them out, or write [/] for a slash that is to match');
    try {
      return { field: this.pathOf(key), expression: new RegExp(source) };
    } catch (error) {
      const reason = (error as Error).message.replace(/^.*: /s, '').toLowerCase();
      const hint = source.includes('(?P<') ? '; a named group is written (?<name>...)' : '';
      return this.fail(key, `is not a valid pattern: ${reason}${hint}`);
    }
  }

  /** The items of a list, each with its key. A single value counts as a list of one. */
  list(key: string): [key: string, item: unknown][] {
    const value = this.value(key);
    if (value === undefined) return [];
    return Array.isArray(value) ? value.map((item, index) => [`${key}[${index}]`, item]) : [[key, value]];
  }

  child(key: string, json: unknown, known: readonly string[]): Fields {
    return new Fields(this.origin, this.pathOf(key), json, known);
  }

  private pathOf(key: string): string {
    return this.path ? `${this.path}.${key}` : key;
  }
}
