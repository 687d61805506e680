import type { Editor } from '../ir/editor.js';
import type { Snapshot } from '../match/snapshot.js';
import { type Written, writeSnapshot } from '../match/transition.js';
import type { Parser } from './parser.js';
import { renumberVariables } from './variables.js';

/** A dump that is in the editor, with the parser that read it. */
export interface WrittenDump {
  readonly written: Written;
  readonly parser: Parser;
}

/** Writes the edits that lead from one dump to the next, with those of its variables. */
export function writeDump(
  editor: Editor,
  before: WrittenDump | undefined,
  snapshot: Snapshot,
  parser: Parser,
): Written {
  const { step } = editor;
  const variables = parser.variablesOf?.(snapshot);
  if (before && variables) {
    const earlier = before.parser.variablesOf?.(before.written.side.snapshot) ?? [];
    renumberVariables(editor, before.written, earlier, variables);
  }
  const written = writeSnapshot(editor, before?.written, snapshot);
  for (const { node, sourceNames } of variables ?? [])
    for (const name of sourceNames) editor.head.names.addSourceName(written.ids[node.index], name, step);
  return written;
}
