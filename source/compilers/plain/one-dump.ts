import { DumpKind } from '../../dumps/dump-list.js';
import { LineScanner } from '../../dumps/line-scanner.js';
import { PlainFunction, WHOLE_TEXT } from './function.js';
import { ONE_DUMP } from './notes.js';

/** Takes a whole text as one dump of plain lines. */
export class OneDumpScanner extends LineScanner {
  protected beginText(): void {}

  protected line(): void {}

  protected finish(): void {
    const { log } = this;
    log.problems.add('plain-lines', ONE_DUMP);
    log.list(new PlainFunction(WHOLE_TEXT, log)).dump(DumpKind.State, '', 1, { start: 0, end: this.base });
  }
}
