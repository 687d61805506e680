import type { DumpReader, Translation } from '../../dumps/dump-reader.js';
import type { Gaps } from '../../dumps/gaps.js';
import type { LogBuilder } from '../../dumps/log-builder.js';
import { LoggedFunction } from '../../dumps/logged-function.js';
import type { Editor } from '../../ir/editor.js';
import type { Problems } from '../../ir/problems.js';
import { LineParser, PLAIN_LINES } from './parser.js';

/** What the dumps are listed as, where they are not split into functions. */
export const WHOLE_TEXT = 'text';

/** Nothing shows whether an unknown compiler prints every pass. */
const GAPS: Gaps = { at: () => ({ covers: () => [], unprinted: () => 'unknown' }) };

/** The dumps of a text that no reader knows. */
export class PlainFunction extends LoggedFunction {
  /** Unless `isSure`, each dump may as well have been printed before its pass as after it. */
  constructor(
    name: string,
    log: LogBuilder,
    margin: string = '',
    private readonly isSure: boolean = true,
  ) {
    super(name, log, { ...PLAIN_LINES, parser: (shapes) => new LineParser(shapes, margin), gaps: GAPS });
  }

  override open(editor: Editor, problems: Problems, translation?: Translation): DumpReader {
    const reader = super.open(editor, problems, translation);
    let previous: string | undefined;
    if (!this.isSure)
      reader.annotate = (pass) => {
        if (previous !== undefined && pass.dumped) pass.alternative = previous;
        if (pass.dumped) previous = pass.name;
        return undefined;
      };
    return reader;
  }
}
