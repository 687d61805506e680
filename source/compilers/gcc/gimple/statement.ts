/** Finds the SSA names, parameters, blocks and callees that a GIMPLE statement refers to. */

import { LineBuilder } from '../../../dumps/line-builder.js';
import { type BodyKind, Flag, link, Role } from '../../../ir/body.js';
import { cached } from '../../../ir/collections.js';
import { NameKind, type Node, type OpenBody, type SnapshotBuilder } from '../../../match/snapshot.js';
import type { Context } from '../log/facts.js';
import { casesOf, type Listing, labelOf, PHI, type Statement } from './listing.js';
import { callIn, withoutUids } from './text.js';

const DECLARED = /([\w.$]+)(?:\[[^\]]*\])*;$/;

const declaredName = (declaration: string): string | undefined =>
  DECLARED.exec(declaration.replace(/(?: = | \[value-expr).*/s, ';'))?.[1];

/** Tells SSA names from variables that only look like one, such as a global `crc_32`. */
export class SsaNames {
  private readonly declared: ReadonlySet<string>;
  private readonly isInSsa: boolean;
  private readonly known = new Map<string, boolean>();
  private results: Map<string, number> | undefined;
  private inMemory: Set<string> | undefined;

  constructor(
    private readonly listing: Listing,
    private readonly parameters: ReadonlySet<string>,
    private readonly text: string,
  ) {
    this.declared = new Set(listing.declarations.flatMap((each) => declaredName(withoutUids(each)) ?? []));
    this.isInSsa = /\d\(D\)| = PHI </.test(text) || [...this.declared].some((name) => /^_\d+$/.test(name));
  }

  /** `name` ends in `_` and a number. */
  has(name: string): boolean {
    return cached(this.known, name, () => this.decide(withoutUids(name)));
  }

  /** `i` is declared, but not `i_4`. A temporary, `ivtmp_7`, is declared like a variable and may have any name. */
  private decide(name: string): boolean {
    const base = name.slice(0, name.lastIndexOf('_'));
    if (base === '' || base === '.MEM' || /\.\d/.test(base)) return true;
    if (this.declared.has(name)) return this.isInSsa && this.isDefinedAsTemporary(name);
    return this.declared.has(base) || this.parameters.has(base);
  }

  /** Whether a name is assigned once, and is not in memory: its address is not taken, and it has no CLOBBER. */
  private isDefinedAsTemporary(name: string): boolean {
    if (!this.results) {
      this.results = new Map();
      for (const { text } of this.listing.blocks.flatMap(({ statements }) => statements)) {
        const [, result] = /^(?:# )?([\w.$]+)(?:\(ab\))? =/.exec(text) ?? [];
        if (result !== undefined) this.results.set(result, (this.results.get(result) ?? 0) + 1);
      }
    }
    this.inMemory ??= new Set(
      Array.from(this.text.matchAll(/&([\w$]+_\d+)\b(?!->)|([\w$]+_\d+) =\{v\} \{CLOBBER/g), ([, a, b]) => a ?? b),
    );
    return this.results.get(name) === 1 && !this.inMemory.has(name);
  }
}

/** What one dump's statements refer to. */
interface Scope {
  readonly builder: SnapshotBuilder;
  readonly ssa: SsaNames;
  /** False before the `cfg` pass. */
  readonly hasBlocks: boolean;
  readonly parameters: ReadonlyMap<string, Node>;
  /** The number of the block of each label. */
  readonly labels: ReadonlyMap<string, string>;
}

const TOKEN = new RegExp(
  [
    String.raw`"(?:[^"\\]|\\.)*"`,
    // A probability, or the number of a type.
    String.raw`(?<aside> \[(?:INV|[\d.]+%[^\]]*|always|never)\]|<T[\da-f]+>)`,
    String.raw`<bb (?<block>\d+)>`,
    String.raw`\((?<incoming>\d+)\)(?=, |>$)`,
    // A field, a tag or a part of a longer name is passed over.
    String.raw`(?:->|::|(?<=[\])])\.|\b(?:struct|union|enum) )[\w$]+(?:\.[\w$]+)*`,
    String.raw`(?<name>\.?[A-Za-z_$][\w$]*(?:\.\d[\w$]*)*)(?<initial>\(D\))?(?<abnormal>\(ab\))?(?:\.[A-Za-z_$][\w$]*)*`,
    String.raw`\d[\w.]*`,
  ].join('|'),
  'g',
);
/** The entry block, which is never printed. A phi names it when the first block is a loop header. */
const ENTRY = '0';
const RESULT = /^(?:# )?(?=[\w.$]+(?:\(ab\))? =(?:\{v\})? )/;
const KEYWORD = /^(?:if|goto|switch|return|resx|eh_dispatch|__asm__|try|catch|finally)\b|^[{}]$/;
const ENDS_BLOCK = /^(?:(?:if|switch) \(|(?:goto|resx) |return\b)/;

/** Turns the statements of one dump into lines. */
export class StatementReader {
  constructor(
    private readonly scope: Scope,
    private readonly context: Context,
  ) {}

  read({ text, indent, place, mark, virtual, isDebug }: Statement): OpenBody {
    const { scope, context } = this;
    const line = new LineBuilder().aside(indent + (context.debugInfo ? place : '') + mark);
    const isPhi = !isDebug && PHI.test(text);
    const endsBlock = scope.hasBlocks && ENDS_BLOCK.test(text);
    const kind: BodyKind = isDebug ? 'debug' : isPhi ? 'phi' : endsBlock ? 'terminator' : 'plain';
    if (virtual !== undefined) {
      // The result must come before the `VDEF`, as an instruction is identified by its first definition.
      const [result = ''] = RESULT.test(text) ? (/[\w.$]+_\d+(?=[ (])/y.exec(text) ?? []) : [];
      if (result && scope.ssa.has(result)) line.refer(scope.builder.named(result), Role.Definition + Flag.Unprinted);
      this.write(line, virtual, kind);
      line.text('\n');
    }
    const call = kind === 'plain' ? callIn(text) : undefined;
    const isDirect = call !== undefined && !this.isValue(call.callee);
    if (isDirect) {
      this.write(line, text.slice(0, call.at), kind);
      line.add(link(call.callee, context.facts.targetOf(withoutUids(call.callee))));
      this.write(line, text.slice(call.at + call.callee.length), kind);
    } else if (text.startsWith('__asm__')) {
      // The template is printed verbatim, with no escapes for the quotes in it.
      const operands = Math.max(0, text.search(/" :[^\n]*$/) + 1) || text.length;
      line.text(text.slice(0, operands));
      this.write(line, text.slice(operands), kind);
    } else {
      this.write(line, text, kind);
    }
    for (const label of casesOf(text)) {
      const block = scope.labels.get(label);
      if (block !== undefined) line.refer(scope.builder.named(block), Role.Successor + Flag.Unprinted);
    }
    const keyword = isPhi ? 'PHI' : isDebug ? 'DEBUG' : KEYWORD.exec(text)?.[0];
    const opcode = keyword ?? (call ? '()' : labelOf(text) ? ':' : '=');
    return line.finish(context.shapes, opcode, kind);
  }

  /** Whether a callee is a pointer or an expression, and not the name of a function. */
  private isValue(callee: string): boolean {
    if (/^[(*]|^OBJ_TYPE_REF|\(D\)|\(ab\)$|^D\.\d+$/.test(callee) || this.scope.parameters.has(callee)) return true;
    return /^[\w.$]*_\d+$/.test(callee) && this.scope.ssa.has(callee);
  }

  private write(line: LineBuilder, text: string, kind: BodyKind): void {
    const resultAt = kind === 'debug' ? -1 : (RESULT.exec(text)?.[0].length ?? -1);
    let copied = 0;
    for (const { 0: token, index, groups = {} } of text.matchAll(TOKEN)) {
      const { aside, block, incoming, name, initial = '', abnormal = '' } = groups;
      const copy = (length: number): LineBuilder => {
        line.text(text.slice(copied, index));
        copied = index + length;
        return line;
      };
      if (aside !== undefined) {
        copy(token.length).aside(aside);
      } else if (block !== undefined) {
        copy(token.length).text('<bb ').refer(this.scope.builder.named(block), Role.Successor).text('>');
      } else if (incoming !== undefined && incoming !== ENTRY && kind === 'phi') {
        copy(token.length).text('(').refer(this.scope.builder.named(incoming), Role.Incoming).text(')');
      } else if (name !== undefined) {
        // The outputs of an `asm` follow their constraints.
        const defines = index === resultAt || (text[index - 2] === '"' && /"[=+][^"]*" $/.test(text.slice(0, index)));
        const isFromEntry = kind === 'phi' && text.startsWith(`(${ENTRY})`, index + token.length);
        const role = defines ? Role.Definition : kind === 'debug' || isFromEntry ? Role.Mention : Role.Value;
        this.writeName(() => copy(name.length + initial.length + abnormal.length), name, initial, abnormal, role);
      }
    }
    line.text(text.slice(copied));
  }

  /** Writes a name if it is a reference. Only then is `begin` called, to copy the text before it. */
  private writeName(begin: () => LineBuilder, name: string, initial: string, abnormal: string, role: Role): void {
    const { ssa, parameters } = this.scope;
    const use = role === Role.Definition ? Role.Value : role;
    if (initial) {
      // The value that a variable has on entry is the parameter itself, or undefined.
      const base = name.replace(/_\d+$/, '');
      const parameter = parameters.get(base) ?? parameters.get(withoutUids(base));
      const line = parameter ? begin().refer(parameter, use) : begin().text(base);
      line.aside(name.slice(parameter?.name?.length ?? base.length) + initial + abnormal);
    } else if (/_\d+$/.test(name) && ssa.has(name)) {
      begin().refer(this.scope.builder.named(name), role).aside(abnormal);
    } else if (parameters.has(withoutUids(name))) {
      const parameter = parameters.get(withoutUids(name)) as Node;
      begin().refer(parameter, use).aside(name.slice(parameter.name?.length));
    } else if (/^[\w$]+\.\d+$/.test(name)) {
      // Temporaries such as `D.1234` are numbered through the whole source file, so `compare` must ignore the number.
      const node = this.scope.builder.named(name);
      node.nameKind = NameKind.Real;
      begin().refer(node, Role.Mention);
    }
  }
}
