import type { Parser } from '../snapshots/parser.js';
import { Shapes } from '../snapshots/snapshot.js';
import { Definitions } from './definitions.js';
import { IrParser } from './ir-parser.js';
import { MachineParser } from './machine-parser.js';

/** A dump, or a document of a `.mir` file. A fragment of IR may begin with a label `name:`, but nothing follows that. */
const MACHINE = /^(?:# Machine code|name[ \t]*:[ \t]*[^\s;])/;

/** Parses the dumps of one function, which turn from IR into Machine IR on the way. */
export function parserFor(name: string, debugInfo: boolean): Parser {
  const shapes = new Shapes();
  const ir = new IrParser(shapes, name, debugInfo);
  const machine = new MachineParser(shapes, debugInfo);
  let latest: Definitions | undefined;
  return {
    parse(text, complain, _offset, definitions) {
      if (MACHINE.test(text)) return machine.parse(text, complain);
      if (definitions === undefined) return ir.parse(text, complain, undefined);
      if (latest?.text !== definitions) latest = new Definitions(definitions);
      return ir.parse(text, complain, latest);
    },
    adviceOnPartial:
      'for exact passes use "irstep run", or add -print-loop-func-scope (not in LLVM 19 and before) or -print-module-scope',
  };
}
