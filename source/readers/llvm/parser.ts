import type { Parser } from '../snapshots/parser.js';
import { Shapes } from '../snapshots/snapshot.js';
import { IrParser } from './ir-parser.js';
import { MachineParser } from './machine-parser.js';

/** Parses the dumps of one function, which turn from IR into Machine IR on the way. */
export function parserFor(name: string, debugInfo: boolean): Parser {
  const shapes = new Shapes();
  const ir = new IrParser(shapes, name, debugInfo);
  const machine = new MachineParser(shapes, debugInfo);
  return {
    parse: (text, complain) => (text.startsWith('#') ? machine : ir).parse(text, complain),
    adviceOnPartial:
      'for exact passes use "irstep run", or add -print-loop-func-scope (not in LLVM 19 and before) or -print-module-scope',
  };
}
