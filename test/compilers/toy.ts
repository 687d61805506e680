/**
 * The smallest compiler that irstep can read and run, as a model for a new one. `toyc --dump x.toy` prints:
 *
 *     == after fold on f
 *     func(r0)
 *     b0:
 *       r1 = add r0, r0
 *       ret r1
 *     end
 */

import type { Compiler, Driver } from '../../source/drive/driver.js';
import { DumpKind } from '../../source/dumps/dump-list.js';
import type { Format } from '../../source/dumps/format.js';
import { LineScanner } from '../../source/dumps/line-scanner.js';
import type { LoggedFunction } from '../../source/dumps/logged-function.js';
import type { Parser } from '../../source/dumps/parser.js';
import { COMMON_SYNTAX } from '../../source/dumps/syntax.js';
import { type Part, Role } from '../../source/ir/body.js';
import { DEFAULT_TRAITS } from '../../source/ir/state.js';
import { NameKind, type Node, Shapes, type Snapshot, SnapshotBuilder } from '../../source/match/snapshot.js';

const BANNER = /^== after (\S+) on (\S+)/m;

/** Turns the text of one dump into a snapshot. */
class ToyParser implements Parser {
  private readonly shapes = new Shapes();

  parse(text: string): Snapshot {
    // Passes renumber the values, but a block keeps its label.
    const builder = new SnapshotBuilder((name) => (name.startsWith('r') ? NameKind.Positional : NameKind.Real));
    /** A line is text with a role in place of each name, and the node for each of those names. */
    const split = (line: string, definesAll: boolean) => {
      const parts: Part[] = [];
      const references: Node[] = [];
      for (const [at, piece] of line.split(/\b([rb]\d+)\b/).entries()) {
        const defines = definesAll || line.startsWith(`${piece} = `);
        if (at % 2 === 0) parts.push(piece);
        else {
          parts.push(defines ? Role.Definition : piece.startsWith('b') ? Role.Successor : Role.Value);
          references.push(defines ? builder.defining(piece) : builder.named(piece));
        }
      }
      return { parts: parts.filter((part) => part !== ''), references };
    };
    const [head, ...lines] = text.trimEnd().split('\n');
    // The values that the signature defines are the arguments.
    const signature = split(head, true);
    for (const line of lines.map((each) => each.trim())) {
      const { parts, references } = split(line, line.endsWith(':'));
      const [, result, opcode = ''] = /^(\w+ = )?(\w+) /.exec(line) ?? [];
      if (line.endsWith(':')) builder.addBlock(references[0], this.shapes.of('', 'plain', parts), references);
      else if (result) builder.addInstruction(references[0], this.shapes.of(opcode, 'plain', parts), references);
      else builder.addInstruction(undefined, this.shapes.of(opcode, 'terminator', parts), references);
    }
    const body = { shape: this.shapes.of('', 'plain', signature.parts), references: signature.references };
    return {
      traits: { ...DEFAULT_TRAITS, language: 'toy', sigil: '', terminators: true },
      // `brief` is the short form for the stepper's header, and `named` says that the arguments are printed by name.
      signature: { body, brief: body, named: true },
      blocks: builder.blocks,
      nodes: builder.nodes,
    };
  }
}

/** Finds where each dump lies. It parses nothing. */
class ToyScanner extends LineScanner {
  private readonly functions = new Map<string, LoggedFunction>();
  private dump: { pass: string; name: string; line: number; start: number } | undefined;

  /** Called for each new chunk of `this.text`. This scanner keeps nothing about a chunk. */
  protected beginText(): void {}

  /** `start` and `end` count from the start of `this.text`, which is at the offset `this.base` of the input. */
  protected line(start: number, end: number): void {
    const line = this.text.slice(start, end);
    const [, pass, name] = BANNER.exec(line) ?? [];
    const { dump, functions } = this;
    if (pass) this.dump = { pass, name, line: this.lineNumber, start: this.base + end + 1 };
    else if (dump && line === 'end') {
      const source =
        functions.get(dump.name) ??
        this.log.addFunction(dump.name, { syntax: COMMON_SYNTAX, parser: () => new ToyParser() });
      functions.set(dump.name, source);
      source.dump(DumpKind.After, dump.pass, dump.line, { start: dump.start, end: this.base + start });
      this.dump = undefined;
    }
  }

  protected finish(): void {
    if (this.dump) this.log.cutOff(this.lineNumber, this.dump);
  }
}

const format: Format = {
  description: "toyc's dumps (--dump)",
  detect: (text) => BANNER.exec(text)?.index,
  anchors: { banner: /== after / },
  scanner: (context) => new ToyScanner(context),
};

/** toyc writes no file. The job of a compiler that does must send it to `newDirectory(runner)` instead. */
const driver: Driver = {
  title: 'toyc',
  fileName: /^toyc$/,
  async plan(tool, runner) {
    const dumping = tool.with(['--dump', ...tool.args]);
    return {
      real: tool.real,
      filter: 'none',
      jobs: [{ log: async (sink) => ({ failure: await runner.run(dumping, { role: 'scratch', ...sink }) }) }],
    };
  },
};

export const toy: Compiler = { format, drivers: [driver], logLines: { banner: BANNER } };
