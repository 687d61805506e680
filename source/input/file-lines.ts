import { countWhile } from '../ir/sorted.js';

/** Where each file of a directory begins in the one text that is made of them. */
export class FileLines {
  private readonly names: string[] = [];
  /** For each file, how many lines come before it. */
  private readonly before: number[] = [];
  private lines = 0;

  begin(name: string): void {
    this.names.push(name);
    this.before.push(this.lines);
  }

  count(chunk: Buffer): void {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) this.lines++;
  }

  /** The file and its own line, for a line of the whole text. With no files, the text is the input itself. */
  placeOf(line: number): { file?: string; line: number } {
    const index = countWhile(this.before.length, (at) => this.before[at] < line) - 1;
    return index < 0 ? { line } : { file: this.names[index], line: line - this.before[index] };
  }
}
