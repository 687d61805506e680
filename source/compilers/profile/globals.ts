import type { Outliner } from './outline.js';

/** Enough for the text above the functions of a large module, in every version that a pipeline leaves. */
const CHARACTERS_KEPT = 32_000_000;

/** The names that a dump defines outside its functions. Every function of the dump asks about the same text. */
export class Globals {
  private readonly byText = new Map<string, ReadonlySet<string>>();
  private characters = 0;

  constructor(private readonly outliner: Outliner) {}

  namesIn(text: string): ReadonlySet<string> {
    const known = this.byText.get(text);
    if (known) return known;
    const names = new Set<string>();
    for (const row of text.split(/\r?\n/))
      for (const name of this.outliner.bodyLine(row).names) if (name.kind === 'definition') names.add(name.text);
    this.characters += text.length;
    if (this.characters > CHARACTERS_KEPT) {
      this.byText.clear();
      this.characters = text.length;
    }
    this.byText.set(text, names);
    return names;
  }
}
