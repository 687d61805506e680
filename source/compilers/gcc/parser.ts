import { LocationPool } from '../../dumps/location-pool.js';
import type { Complain, Parser } from '../../dumps/parser.js';
import { Shapes, type Snapshot } from '../../match/snapshot.js';
import { GimpleParser } from './gimple/parser.js';
import type { UnitFacts } from './log/facts.js';
import { RtlParser } from './rtl/parser.js';
import { tooOldForm } from './too-old.js';

/** Parses the dumps of one function: GIMPLE, and then RTL. */
export class GccParser implements Parser {
  readonly locationAdvice = 'dump with -lineno, as in -fdump-tree-all-lineno';
  private readonly gimple: GimpleParser;
  private readonly rtl: RtlParser;

  constructor(
    name: string,
    private readonly facts: UnitFacts,
    debugInfo: boolean,
  ) {
    const context = { facts, shapes: new Shapes(), locations: new LocationPool(), debugInfo };
    this.gimple = new GimpleParser(context);
    this.rtl = new RtlParser(name, context);
  }

  rulesAt(offset: number): string {
    return `${this.facts.numberingAt(offset) === 'compacted'} ${this.facts.hasFoundNoReturns(offset)}`;
  }

  parse(text: string, complain: Complain, offset: number): Snapshot {
    const isRtl = /^(?:\(|;; )/.test(text);
    const parse = (say: Complain): Snapshot =>
      isRtl ? this.rtl.parse(text, say) : this.gimple.parse(text, say, offset);
    const refusal = tooOldForm(text);
    if (refusal === undefined) return parse(complain);
    complain('unreadable-dump', refusal);
    const snapshot = parse(() => {});
    return {
      ...snapshot,
      traits: { ...snapshot.traits, dominance: false, partial: true },
      incomplete: 'its release is too old',
    };
  }
}
