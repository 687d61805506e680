import type { CompareRequest } from '../../source/compare/trace-pair.js';
import type { Trace } from '../../source/index.js';
import { SourceFiles } from '../../source/trace/source-files.js';
import { App, Renderer } from '../../source/ui/components.js';
import { Driver } from '../../source/ui/driver.js';
import { Session } from '../../source/ui/shared/session.js';
import type { SingleState } from '../../source/ui/single/state.js';
import type { Size } from '../../source/ui/terminal/screen.js';

const renderer = new Renderer((error) => {
  throw error;
});

/** The stepper with no terminal: keys go in, and all the work that they start is done at once. */
export class Headless {
  readonly driver: Driver;

  constructor(
    trace: Trace,
    size: Size = { columns: 80, rows: 24 },
    options: { function?: string; at?: string; ascii?: boolean; compared?: CompareRequest; sources?: SourceFiles } = {},
  ) {
    this.driver = new Driver(
      new Session(trace),
      {
        function: options.function,
        at: options.at,
        sources: options.sources,
        compared: options.compared && { ...options.compared, sources: [new SourceFiles(), new SourceFiles()] },
        look: { color: false, ascii: options.ascii ?? false },
      },
      size,
    );
    this.press();
  }

  get state() {
    return this.driver.state as SingleState;
  }

  get element() {
    return <App state={this.state} session={this.driver.session} busy={false} />;
  }

  /** The screen, without styles. */
  get frame() {
    return renderer.draw(this.element, this.state.size).replace(/\p{Cc}\[[\d;]*m/gu, '');
  }

  press(...keys: string[]) {
    for (const key of keys) this.driver.press(key);
    while (this.driver.turn().more);
    return this.state;
  }
}
