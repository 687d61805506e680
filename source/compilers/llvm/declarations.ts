/** Finds the types and constants that a function uses, in the dumps of the whole module around a pass. */

import { copyOf } from '../../dumps/copy.js';
import { LONGEST_TEXT, type Store } from '../../input/store.js';
import { alias, type Body, type Part } from '../../ir/body.js';
import type { Declarations, Declared, Global } from '../../ir/declarations.js';
import type { Module } from './log/module.js';
import type { ModuleExtent } from './log/section.js';
import { ModuleHead, plainName } from './module-head.js';

/** Values and blocks are references, so a `%name` in the text is a type, or the block of a `blockaddress`. */
const TYPE = /(%(?:"[^"]*"|[-\w$.]+))|"[^"]*"/g;
const FUNCTION = /^[ \t]*(?:define|declare)\s[^@\n]*(@(?:"[^"\n]*"|[-\w$.]+))/gm;
/** A call has a mask of the registers that it spares. */
const MACHINE_CALL = /<regmask|\bcsr_\w|CustomRegMask/;
/** Most modules' globals fit, so that their functions are not read. */
const FIRST_READ = 16 * 1024;
const NOT_CONSTANT: Global = { uses: [] };

const hasTypes = (language: string): boolean => language.endsWith('LLVM IR');

/** A body's parts, with each named type as what `replace` makes of it. */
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
  private readonly heads = new Map<ModuleExtent, ModuleHead>();
  private readonly byText = new Map<string, ModuleHead>();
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
    const { journal } = this.module;
    const index = journal.indexAt(line) + 1;
    const extents = [journal.extentBefore(index), journal.extentFrom(index)].filter(
      (extent): extent is ModuleExtent => extent?.end !== undefined && !extent.isDamaged,
    );
    const first = <Found>(find: (extent: ModuleExtent) => Found | undefined): Found | undefined =>
      extents.reduce<Found | undefined>((found, extent) => found ?? find(extent), undefined);
    return {
      type: (name) => first((extent) => this.headOf(extent).type(name)),
      global: (name) =>
        first((extent) => this.headOf(extent).global(name)) ??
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
    const { banner, extent: opening } = this.module.journal.at(0) ?? {};
    if (extent === opening && !banner) return this.textOf(extent);
    for (let length = FIRST_READ; ; length *= 4) {
      const text = this.textOf(extent, Math.min(length, LONGEST_TEXT));
      const at = text.search(/\n(?:; Function Attrs|define |declare )/);
      if (at >= 0) return text.slice(0, at);
      if (length >= Math.min(end - start, LONGEST_TEXT)) return text;
    }
  }

  private headOf(extent: ModuleExtent): ModuleHead {
    let head = this.heads.get(extent);
    if (head) return head;
    const text = copyOf(this.globalsText(extent));
    const numbered = this.module.globals.at((extent.end as number) - 1);
    const key = numbered ? `${numbered.join()}\n${text}` : text;
    head = this.byText.get(key) ?? new ModuleHead(text, numbered);
    this.byText.set(key, head);
    this.heads.set(extent, head);
    return head;
  }

  private functionsOf(extent: ModuleExtent): ReadonlySet<string> {
    const names =
      this.functions.get(extent) ??
      new Set(Array.from(this.textOf(extent).matchAll(FUNCTION), ([, name]) => copyOf(plainName(name))));
    this.functions.set(extent, names);
    return names;
  }
}
