/** Finds the types and constants that a function uses, in the dumps of the whole module around a pass. */

import { copyOf } from '../../dumps/text.js';
import { LONGEST_TEXT, type Store } from '../../input/store.js';
import { alias, type Body, type Part } from '../../ir/body.js';
import { cached } from '../../ir/collections.js';
import type { Declarations, Declared, Global } from '../../ir/module.js';
import { shortened } from './definitions.js';
import { globalName } from './lexical.js';
import { isClosing, isOpening, TOKEN } from './llvm-ir/tokens.js';
import type { Module } from './log/module.js';
import type { ModuleExtent } from './log/section.js';

/** Values and blocks are references, so a `%name` in the text is a type, or the block of a `blockaddress`. */
const TYPE = /(%(?:"[^"]*"|[-\w$.]+))|"[^"]*"/g;
const FUNCTION = /^[ \t]*(?:define|declare)\s[^@\n]*(@(?:"[^"\n]*"|[-\w$.]+))/gm;
/** A call has a mask of the registers that it preserves. */
const MACHINE_CALL = /<regmask|\bcsr_\w|CustomRegMask/;
/** Bytes read at first. Most modules' globals fit in this, so their functions are not read. */
const FIRST_READ = 16 * 1024;
const NOT_CONSTANT: Global = { uses: [] };

const hasTypes = (language: string): boolean => language.endsWith('LLVM IR');

/** A body's parts, with each named type passed through `replace`. */
function replaceTypes({ parts }: Body, replace: (spelled: string) => Part): Part[] {
  return parts.flatMap((part, index): Part[] => {
    if (typeof part !== 'string' || !part.includes('%')) return [part];
    const opening = parts[index - 2];
    const isAddress = typeof opening === 'string' && opening.endsWith('blockaddress(');
    const pieces: Part[] = [];
    let copied = 0;
    for (const { 1: spelled, index: at } of part.matchAll(TYPE)) {
      if (spelled === undefined || (isAddress && at <= ', '.length)) continue;
      pieces.push(part.slice(copied, at), replace(spelled));
      copied = at + spelled.length;
    }
    return [...pieces, part.slice(copied)].filter((piece) => piece !== '');
  });
}

function typesIn(body: Body, language: string): string[] {
  const names: string[] = [];
  if (hasTypes(language)) replaceTypes(body, (spelled) => names.push(plainName(spelled)));
  return names;
}

function withTypes(body: Body, language: string, identityOf: (name: string) => string | undefined): Body {
  if (typesIn(body, language).length === 0) return body;
  const parts = replaceTypes(body, (spelled) => {
    const identity = identityOf(plainName(spelled));
    return identity === undefined ? spelled : alias(spelled, identity);
  });
  return { ...body, parts };
}

function dataIn({ parts }: Body): string[] {
  const names = parts.flatMap((part, at) => {
    if (typeof part !== 'object' || part.kind !== 'link') return [];
    const next = parts[at + 1];
    return typeof next === 'string' && next.startsWith('(') ? [] : `@${part.target}`;
  });
  return names.length > 0 && parts.some((part) => typeof part === 'string' && MACHINE_CALL.test(part)) ? [] : names;
}

/** The dumps of one module. Most have the same globals, and share what is worked out about those. */
export class ModuleDeclarations {
  private readonly byExtent = new Map<ModuleExtent, ModuleGlobals>();
  private readonly byText = new Map<string, ModuleGlobals>();
  private readonly functions = new Map<ModuleExtent, ReadonlySet<string>>();

  constructor(
    private readonly store: Store,
    private readonly module: Module,
  ) {}

  /** For the function whose first dump is at `firstLine`. */
  of(firstLine: () => number): Declarations {
    return { at: (sequence) => this.at(sequence ?? firstLine()), typesIn, dataIn, withTypes };
  }

  /**
   * A pass over a function may add a type or a constant, but alters none. So the latest dump of the module holds, and
   * the next one has what was added since.
   */
  private at(line: number): Declared {
    const { dumpIndex } = this.module;
    const index = dumpIndex.indexAt(line) + 1;
    const extents = [dumpIndex.extentBefore(index), dumpIndex.extentFrom(index)].filter(
      (extent): extent is ModuleExtent => extent?.end !== undefined && !extent.isDamaged,
    );
    const first = <Found>(find: (extent: ModuleExtent) => Found | undefined): Found | undefined =>
      extents.reduce<Found | undefined>((found, extent) => found ?? find(extent), undefined);
    return {
      type: (name) => first((extent) => this.globalsOf(extent).type(name)),
      global: (name) =>
        first((extent) => this.globalsOf(extent).global(name)) ??
        (this.module.functions.has(name.slice(1)) || extents.some((extent) => this.functionsOf(extent).has(name))
          ? NOT_CONSTANT
          : undefined),
    };
  }

  private textOf({ start, end = start }: ModuleExtent, length = LONGEST_TEXT): string {
    return this.store.text(start, Math.min(end, start + length));
  }

  /** LLVM prints the globals before the functions. A plain file may have them anywhere. */
  private globalsText(extent: ModuleExtent): string {
    const { start, end = start } = extent;
    const { banner, extent: opening } = this.module.dumpIndex.at(0) ?? {};
    if (extent === opening && !banner) return this.textOf(extent);
    for (let length = FIRST_READ; ; length *= 4) {
      const text = this.textOf(extent, Math.min(length, LONGEST_TEXT));
      const at = text.search(/\n(?:; Function Attrs|define |declare )/);
      if (at >= 0) return text.slice(0, at);
      if (length >= Math.min(end - start, LONGEST_TEXT)) return text;
    }
  }

  private globalsOf(extent: ModuleExtent): ModuleGlobals {
    return cached(this.byExtent, extent, () => {
      const text = copyOf(this.globalsText(extent));
      const numbered = this.module.globals.at((extent.end as number) - 1);
      const key = numbered ? `${numbered.join()}\n${text}` : text;
      return cached(this.byText, key, () => new ModuleGlobals(text, numbered));
    });
  }

  private functionsOf(extent: ModuleExtent): ReadonlySet<string> {
    const names = (): string[] =>
      Array.from(this.textOf(extent).matchAll(FUNCTION), ([, name]) => copyOf(plainName(name)));
    return cached(this.functions, extent, () => new Set(names()));
  }
}

const DEFINED = /^[ \t]*([%@](?:"[^"\n]*"|[-\w$.]+))[ \t]*=/gm;

/** `%"a"` and `%a` are one name. */
const plainName = (token: string): string => token[0] + globalName(token.slice(1));

/** The tokens of a definition after its `=`, without the alignment and such that follow a comma. */
function tokensAt(text: string, start: number): string[] {
  const pattern = new RegExp(TOKEN);
  pattern.lastIndex = start;
  const tokens: string[] = [];
  let [depth, end] = [0, start];
  for (let found = pattern.exec(text); found; found = pattern.exec(text)) {
    const [token] = found;
    const isNextLine = tokens.length > 0 && text.slice(end, found.index).includes('\n');
    // In a file written by hand, a value may begin on the line after its type.
    if (token === '=' || (depth === 0 && (token === ',' || (isNextLine && !/^(?:[[{<]$|c")/.test(token))))) break;
    end = pattern.lastIndex;
    if (token[0] === ';') continue;
    depth += Number(isOpening(token)) - Number(isClosing(token));
    tokens.push(token);
  }
  return tokens;
}

/** Spaced as LLVM prints them. */
function joined(tokens: readonly string[]): string {
  const isTight = (left: string, right: string): boolean => /^[[(<]$/.test(left) || /^[\])>,*]$/.test(right);
  return tokens.map((token, at) => (at === 0 || isTight(tokens[at - 1], token) ? token : ` ${token}`)).join('');
}

/** The named types and global variables of one dump of a module, with each type's name replaced by its layout. */
class ModuleGlobals {
  private readonly starts = new Map<string, number>();
  private readonly types = new Map<string, string | undefined>();
  private readonly globals = new Map<string, Global>();

  /** `numbered` has the stable name of each global that has only a number. */
  constructor(
    private readonly text: string,
    private readonly numbered: readonly string[] | undefined,
  ) {
    for (const found of text.matchAll(DEFINED)) this.starts.set(this.nameOf(found[1]), found.index + found[0].length);
  }

  type(name: string): string | undefined {
    const start = this.starts.get(name);
    if (start === undefined || this.types.has(name)) return this.types.get(name);
    // A type may hold a pointer to a function that takes it.
    this.types.set(name, 'self');
    const tokens = tokensAt(this.text, start);
    const body = tokens[0] === 'type' ? this.spelled(tokens) : undefined;
    this.types.set(name, body);
    return body;
  }

  global(name: string): Global | undefined {
    const start = this.starts.get(name);
    if (start === undefined || this.globals.has(name)) return this.globals.get(name);
    const tokens = tokensAt(this.text, start);
    const at = tokens.indexOf('constant');
    const held = at < 0 || tokens.some((token) => /^extern(?:al|_weak)$/.test(token)) ? [] : tokens.slice(at + 1);
    const uses = held.filter((token) => token[0] === '@').map((token) => this.nameOf(token));
    const global = { value: held.length > 0 ? this.spelled(held) : undefined, uses };
    this.globals.set(name, global);
    return global;
  }

  private nameOf(token: string): string {
    const stable = /^@\d+$/.test(token) ? this.numbered?.[Number(token.slice(1))] : undefined;
    return stable === undefined ? plainName(token) : `@${stable}`;
  }

  private spelled(tokens: readonly string[]): string {
    const words = tokens.map((token, at) => {
      if (token[0] === '@') return this.nameOf(token);
      if (token[0] !== '%') return token;
      // What a typed pointer points to is no part of the layout, and an instruction that dereferences it names that type itself.
      return tokens[at + 1] === '*' ? 'type' : (this.type(plainName(token)) ?? token);
    });
    return copyOf(shortened(joined(words)));
  }
}
