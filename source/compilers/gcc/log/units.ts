import { PassNames } from '../../../dumps/dump-list.js';
import type { ScanContext } from '../../../dumps/format.js';
import { UniqueNames } from '../../../dumps/unique-names.js';
import { withAddedPassesPlaced } from './added-passes.js';
import type { PassFile } from './pass-file.js';
import { withoutStale } from './stale.js';
import { Unit } from './unit.js';

/** Collects files by their source file. Each holds all functions, so none is listed before the last has been scanned. */
export class Units {
  private readonly passNames = new PassNames();
  private readonly names = new UniqueNames();
  private readonly done: Unit[] = [];
  private files: PassFile[] = [];

  constructor(private readonly context: ScanContext) {}

  add(file: PassFile): void {
    if (this.files[0]?.name?.stem !== file.name?.stem) this.end();
    this.files.push(file);
  }

  end(): void {
    const { context, done } = this;
    const files = withoutStale(withAddedPassesPlaced(this.files.splice(0), context.store), context);
    if (files.length === 0) return;
    done.push(new Unit(files, context, this.passNames, this.names));
    if (done.length > 1) for (const unit of done.length === 2 ? done : done.slice(-1)) unit.nameModule();
  }
}
