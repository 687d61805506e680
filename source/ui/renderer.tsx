import { EventEmitter } from 'node:events';
import { type Instance, render } from 'ink';
import type { ReactElement } from 'react';
import type { Size } from './terminal/size.js';

/** Stands in for Ink's output stream, and keeps the last frame. */
class FrameSink extends EventEmitter {
  columns = 0;
  rows = 0;
  frame = '';

  write(frame: string): boolean {
    this.frame = frame;
    return true;
  }
}

/**
 * Has Ink lay out and draw whole frames, as text. In its `debug` mode Ink does that at once and does nothing else: it
 * does not throttle, does not clear the screen, and does not fall silent when `CI` is set.
 */
export class Renderer {
  private readonly sink = new FrameSink();
  private ink: Instance | undefined;

  /** Ink catches what a component throws; `onError` gets it. */
  constructor(private readonly onError: (error: unknown) => void) {}

  draw(element: ReactElement, size: Size): string {
    Object.assign(this.sink, size);
    if (this.ink) {
      this.ink.rerender(element);
    } else {
      const [stdout, stdin] = [this.sink as unknown as NodeJS.WriteStream, new EventEmitter() as NodeJS.ReadStream];
      this.ink = render(element, {
        stdout,
        stdin,
        debug: true,
        patchConsole: false,
        exitOnCtrlC: false,
        isScreenReaderEnabled: false,
      });
      this.ink.waitUntilExit().catch(this.onError);
    }
    return this.sink.frame;
  }
}
