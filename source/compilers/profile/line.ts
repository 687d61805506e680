/** Cuts one line into text and names, by a grammar. The result depends on no other line, so it can be cached. */

import { aside, link, type Marked } from '../../ir/body.js';
import type { Location } from '../../ir/location.js';
import type { Range } from '../../ir/syntax.js';
import type { Grammar } from './grammar.js';
import { foundBy, isIn, Mask, matchesOf } from './spans.js';

/** A name where a line has it. Only the whole dump shows what a `reference` is: a value, a block or a word. */
export interface Name extends Range {
  readonly kind: 'label' | 'definition' | 'reference' | 'block';
  readonly text: string;
  /** The character before it, if that is one such as `%`. */
  readonly sigil: string;
}

/** Where a line stands: in the function's signature, at the head of a block, or in a block. */
export type Place = 'signature' | 'label' | 'instruction';

export interface Line {
  readonly text: string;
  readonly place: Place;
  readonly indent: string;
  /** All that follows the indent. A name's sigil is not in the text before it. */
  readonly pieces: readonly (string | Marked | Name)[];
  readonly names: readonly Name[];
  readonly opcode: string;
  /** Null if the line says that there is none. */
  readonly location: Location | null | undefined;
  /** Set if all of it is stripped. */
  readonly isComment: boolean;
  readonly isContinuation: boolean;
  readonly isJump: boolean;
  readonly isTerminator: boolean;
  readonly isPhi: boolean;
  /** For a phi, if the grammar finds them. */
  readonly phiOperands: readonly Range[] | undefined;
}

export const isName = (piece: Line['pieces'][number]): piece is Name => typeof piece === 'object' && 'sigil' in piece;

const SIGILS = '%#$@!&^';
const STRING = /"[^"\\]*(?:\\.[^"\\]*)*("?)/g;
const WORD = /[A-Za-z_][\w.]*/g;

class LineCutter {
  private readonly stripped: Mask;
  /** What is stripped, or is already part of a name. */
  private readonly taken: Mask;
  private readonly cuts: (Name | (Range & { readonly part: Marked }))[] = [];
  private readonly start: number;
  private location: Line['location'];

  constructor(
    private readonly grammar: Grammar,
    private readonly text: string,
  ) {
    this.start = text.length - text.trimStart().length;
    this.stripped = new Mask(text.length);
    this.taken = new Mask(text.length);
  }

  cut(isSignature: boolean): Line {
    const { grammar, text, start } = this;
    this.strip();
    const [label] = isSignature ? [] : this.find(grammar.label);
    const place = isSignature ? 'signature' : label ? 'label' : 'instruction';
    if (label) this.addName('label', label);
    this.findNames(place);
    const cuts = this.cuts.sort((a, b) => a.start - b.start);
    const names = cuts.filter((cut) => 'sigil' in cut);
    const isPhi = place === 'instruction' && this.is(grammar.phi);
    return {
      text,
      place,
      indent: text.slice(0, start),
      pieces: this.pieces(),
      names,
      opcode: place === 'instruction' ? this.opcode(names) : '',
      location: this.location,
      isComment: cuts.length === 1 && this.stripped.has(start) && cuts[0].end === text.length,
      isContinuation: place === 'instruction' && this.is(grammar.continuation),
      isJump: grammar.jump ? this.is(grammar.jump) : place === 'instruction' && !isPhi,
      isTerminator: this.is(grammar.terminator),
      isPhi,
      phiOperands: isPhi && grammar.phiOperand ? this.find(grammar.phiOperand) : undefined,
    };
  }

  private strip(): void {
    const { grammar, text, stripped, start: indent } = this;
    const places = matchesOf(grammar.location, text);
    const { file = '', line, column } = places[0]?.groups ?? {};
    if (Number(line) > 0) this.location = { file, line: Number(line), column: Number(column) || 0 };
    else if (places.length > 0) this.location = null;
    for (const { index, 0: match } of [...matchesOf(grammar.strip, text), ...places])
      if (match !== '') stripped.add({ start: Math.max(index, indent), end: index + match.length });
    // A line is the same with and without the blanks before its comment.
    let end = text.length;
    while (end > indent && (stripped.has(end - 1) || text[end - 1] === ' ' || text[end - 1] === '\t')) end--;
    if (end < text.length) stripped.add({ start: end, end: text.length });
    for (const range of stripped.ranges()) this.add({ ...range, part: aside(text.slice(range.start, range.end)) });
  }

  /** An earlier pattern wins the text that two match. */
  private findNames(place: Place): void {
    const { grammar, text } = this;
    // The function's own name is neither an argument nor a use.
    const [own] = place === 'signature' ? matchesOf(grammar.function, text) : [];
    if (own?.slice(1).some((group) => group !== undefined)) this.taken.add(foundBy(own));
    for (const range of this.find(place === 'instruction' ? grammar.definition : grammar.parameter))
      this.addName('definition', range);
    for (const range of this.find(grammar.callee)) {
      const name = text.slice(range.start, range.end);
      if (!this.taken.overlaps(range)) this.add({ ...range, part: link(name, name) });
    }
    const quoted = new Mask(text.length);
    if (text.includes('"'))
      for (const { index, 0: string, 1: close } of text.matchAll(STRING))
        if (close) quoted.add({ start: index + 1, end: index + string.length });
    for (const range of this.find(grammar.blockReference, quoted)) this.addName('block', range);
    const operands = place === 'instruction' && grammar.operands ? new Mask(text.length) : undefined;
    if (operands) for (const range of this.find(grammar.operands)) operands.add(range);
    for (const range of this.find(grammar.reference, quoted))
      if (!operands || operands.has(range.start)) this.addName('reference', range);
  }

  /** What a pattern finds in the code. A match that begins in `skipped` does not count. */
  private find(pattern: RegExp | undefined, skipped?: Mask): Range[] {
    const found: Range[] = [];
    for (const match of matchesOf(pattern, this.text)) {
      const range = foundBy(match);
      if (range.end > range.start && !this.isStripped(range.start) && !skipped?.has(match.index)) found.push(range);
    }
    return found;
  }

  private is(pattern: RegExp | undefined): boolean {
    return isIn(pattern, this.text) && matchesOf(pattern, this.text).some(({ index }) => !this.isStripped(index));
  }

  private isStripped(at: number): boolean {
    return this.stripped.has(Math.max(at, this.start));
  }

  private add(cut: LineCutter['cuts'][number]): void {
    this.cuts.push(cut);
    this.taken.add(cut);
  }

  private addName(kind: Name['kind'], range: Range): void {
    const { text, taken } = this;
    const { end } = range;
    // As in LLVM, `%` is no part of a name, so users may type it or not.
    const from = Math.max(range.start, this.start) + (text[range.start] === '%' && end > range.start + 1 ? 1 : 0);
    if (from >= end || taken.overlaps({ start: from, end })) return;
    const sigil = from > 0 && SIGILS.includes(text[from - 1]) && !taken.has(from - 1) ? text[from - 1] : '';
    this.add({ kind, text: text.slice(from, end), sigil, start: from - sigil.length, end });
  }

  private pieces(): Line['pieces'] {
    const { text } = this;
    const pieces: Line['pieces'][number][] = [];
    let at = this.start;
    for (const cut of this.cuts) {
      if (cut.start > at) pieces.push(text.slice(at, cut.start));
      pieces.push('part' in cut ? cut.part : cut);
      at = cut.end;
    }
    if (at < text.length) pieces.push(text.slice(at));
    return pieces;
  }

  private opcode(names: readonly Name[]): string {
    const { grammar, text } = this;
    if (grammar.opcode) {
      const [found] = this.find(grammar.opcode);
      return found ? text.slice(found.start, found.end) : '';
    }
    if (!grammar.definition) return '';
    const results = names.findLast(({ kind }) => kind === 'definition')?.end ?? 0;
    // Where names are bare, a keyword is among the references. One that is `external` may be the opcode.
    const words = [...text.matchAll(WORD)].filter(({ index, 0: word }) =>
      this.taken.has(index)
        ? !this.stripped.has(index) && !SIGILS.includes(text[index - 1]) && isIn(grammar.external, word)
        : true,
    );
    return (
      (words.find(({ index }) => index >= results) ?? words.find(({ index }) => !this.taken.has(index)))?.[0] ?? ''
    );
  }
}

export const cutLine = (grammar: Grammar, text: string, isSignature: boolean): Line =>
  new LineCutter(grammar, text).cut(isSignature);
