/** GCC prints a type that has no name with all its fields, a line each, in the middle of a signature or a declaration. */
export class UnnamedTypes {
  private depth = 0;
  private awaitsBrace = false;

  reset(): void {
    this.depth = 0;
    this.awaitsBrace = false;
  }

  /** Whether a line belongs to the one before it. */
  continues(line: string): boolean {
    const opens = this.awaitsBrace && line.trim() === '{';
    const isInside = opens || this.depth > 0;
    if (opens) this.depth++;
    else if (isInside && line.trimStart().startsWith('}')) this.depth--;
    this.awaitsBrace = line.endsWith('struct') || line.endsWith('union');
    return isInside;
  }
}

/** The lines of a text, without trailing space, and with each such type on one. */
export function logicalLines(text: string): string[] {
  const types = new UnnamedTypes();
  const lines: string[] = [];
  for (const line of text.split('\n').map((each) => each.trimEnd())) {
    if (types.continues(line)) lines[lines.length - 1] += ` ${line.trimStart()}`;
    else lines.push(line);
  }
  return lines;
}
