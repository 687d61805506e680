import { Shapes, type Snapshot } from '../../match/snapshot.js';
import type { Complain, Parser } from '../dumps/parser.js';
import { Definitions } from './definitions.js';
import { LastingLinks } from './lasting-links.js';
import { IrParser } from './llvm-ir/parser.js';
import { MachineParser } from './machine-ir/parser.js';
import type { NumberedGlobals } from './numbered-globals.js';

/** A dump, or a document of a `.mir` file. A fragment of IR may begin with a label `name:`, but nothing follows that. */
const MACHINE = /^(?:# Machine code|name[ \t]*:[ \t]*[^\s;])/;
const ADVICE_ON_LOOPS =
  'for exact passes use "irstep run", or add -print-loop-func-scope (not in LLVM 19 and before) or -print-module-scope';

/** Parses the dumps of one function, which turn from IR into Machine IR on the way. */
export function parserFor(name: string, debugInfo: boolean, globals?: NumberedGlobals): Parser {
  const shapes = new Shapes();
  const ir = new IrParser(shapes, name, debugInfo);
  const machine = new MachineParser(shapes, debugInfo);
  let latest: Definitions | undefined;
  let links: LastingLinks | undefined;
  const parseIr = (text: string, complain: Complain, definitions: string | undefined): Snapshot => {
    if (definitions === undefined) return ir.parse(text, complain, undefined);
    if (latest?.text !== definitions) latest = new Definitions(definitions);
    return ir.parse(text, complain, latest);
  };
  return {
    parse(text, complain, offset, definitions) {
      const snapshot = MACHINE.test(text) ? machine.parse(text, complain) : parseIr(text, complain, definitions);
      const names = globals?.at(offset);
      if (!names) return snapshot;
      if (links?.names !== names) links = new LastingLinks(names, shapes);
      return links.apply(snapshot);
    },
    adviceOnPartial: ([first]) => (/^; (?:Preheader|Loop):/.test(first) ? ADVICE_ON_LOOPS : undefined),
  };
}
