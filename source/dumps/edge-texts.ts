import { type Body, isEdge, roleOf } from '../ir/body.js';

/** For each edge of an instruction, the text between it and the reference before it. */
export function textsBeforeEdges({ parts }: Body): string[] {
  const texts: string[] = [];
  let text = '';
  for (const part of parts) {
    if (typeof part !== 'number') text += typeof part === 'string' ? part : part.text;
    else {
      if (isEdge(roleOf(part))) texts.push(text);
      text = '';
    }
  }
  return texts;
}
