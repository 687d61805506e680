/** Reads the text of one dump, which the scan has found, by handing it to the parser for GIMPLE or for RTL. */

import { LocationPool } from '../../dumps/location-pool.js';
import type { Complain, Parser } from '../../dumps/parser.js';
import { COMMON_SYNTAX } from '../../dumps/syntax.js';
import type { Syntax } from '../../ir/syntax.js';
import { Shapes, type Snapshot } from '../../match/snapshot.js';
import { gccEdgeLabels } from './edge-labels.js';
import { parseGimple } from './gimple/parser.js';
import type { CompileFacts, Context } from './log/facts.js';
import { quotations } from './quotations.js';
import { rtlNoise } from './rtl/noise.js';
import { RtlParser } from './rtl/parser.js';

/** The syntax of releases that irstep does not read. */
const OLD_FORMS: readonly (readonly [pattern: RegExp, message: string])[] = [
  [/^<L\d+>:;$/m, 'this GIMPLE is of GCC 4.2 or before, which is too old for irstep'],
  [/^ *# BLOCK \d+/m, 'irstep cannot read the -blocks of GCC 4.7 or before; dump without it'],
  [/^\(\w*insn\S* \d+ \d+ \d+ \d+ \S+:\d+ \(/m, 'this RTL is of GCC 4.5 or before, which is too old for irstep'],
];

/** The user may type `bb3` for block 3, `r85` for pseudo register 85, and `a_2(D)` for the parameter `a`. */
export const GCC_SYNTAX: Syntax = {
  ...COMMON_SYNTAX,
  noise: rtlNoise,
  edgeLabels: gccEdgeLabels,
  bare: (typed) => typed.replace(/^%|\(ab\)$/g, '').replace(/(?<=.)_\d+\(D\)$/, ''),
  spellings: (name) => [name, ...(/^(?:<?bb ?|r)(\d+)>?$/.exec(name)?.slice(1) ?? [])],
  quotations,
};

/** Parses the dumps of one function: GIMPLE, and then RTL. */
export class GccParser implements Parser {
  readonly locationAdvice = 'dump with -lineno, as in -fdump-tree-all-lineno';
  private readonly context: Context;
  private readonly rtl: RtlParser;

  constructor(name: string, facts: CompileFacts, debugInfo: boolean, shapes: Shapes = new Shapes()) {
    this.context = { facts, shapes, locations: new LocationPool(), debugInfo };
    this.rtl = new RtlParser(name, this.context);
  }

  rulesAt(offset: number): string {
    const { facts } = this.context;
    return `${facts.numberingAt(offset) === 'compacted'} ${facts.hasFoundNoReturns(offset)}`;
  }

  parse(text: string, complain: Complain, offset: number): Snapshot {
    const isRtl = /^(?:\(|;; )/.test(text);
    const parse = (say: Complain): Snapshot =>
      isRtl ? this.rtl.parse(text, say) : parseGimple(text, say, offset, this.context);
    const refusal = OLD_FORMS.find(([pattern]) => pattern.test(text))?.[1];
    if (refusal === undefined) return parse(complain);
    complain('unreadable-dump', refusal);
    const snapshot = parse(() => {});
    const traits = { ...snapshot.traits, dominance: false, partial: true };
    return { ...snapshot, traits, incomplete: 'its release is too old' };
  }
}
