import { type Body, labelBody, sameBody } from '../../../ir/body.js';
import type { Editor } from '../../../ir/editor.js';
import type { Id } from '../../../ir/ids.js';
import { arrangeBlocks, arrangeInstructions } from '../../../match/arrange.js';
import { InstructionText, signatureOf } from '../syntax.js';
import type { Entity, Statement } from './object.js';

/** Turns restated objects into edits. An entry that says nothing new makes no step. */
export class StatementReader {
  private readonly ids = new Map<Entity, Id>();
  private readonly bodies = new Map<Id, Body>();

  constructor(private readonly editor: Editor) {}

  read(statements: readonly Statement[]): void {
    for (const statement of statements) this.apply(statement);
    if (this.editor.pending !== 'none') this.editor.commit();
  }

  private apply(statement: Statement): void {
    const { editor } = this;
    switch (statement.says) {
      case 'pass':
        editor.beginPass({ name: statement.name });
        break;
      case 'name':
        if (this.ids.has(statement.entity)) editor.rename(this.id(statement.entity), statement.name);
        else this.ids.set(statement.entity, editor.create(statement.name));
        break;
      case 'instruction':
        this.define(statement);
        break;
      case 'signature': {
        const parameters = statement.arguments.map(([entity, type]) => ({ id: this.id(entity), type }));
        const signature = signatureOf(statement.type, parameters);
        if (!sameBody(editor.head.signature.body, signature.body)) editor.setSignature(signature);
        break;
      }
      case 'blocks': {
        const wanted = statement.members.map((block) => this.id(block));
        const kept = new Set(wanted);
        for (const block of editor.head.order.filter((id) => !kept.has(id))) editor.removeBlock(block);
        arrangeBlocks(editor, wanted, (index) => labelBody(wanted[index]));
        break;
      }
      case 'members': {
        const block = this.id(statement.entity);
        const wanted = statement.members.map((instruction) => this.id(instruction));
        const kept = new Set(wanted);
        for (const { id } of editor.instructionsIn(block).filter(({ id }) => !kept.has(id))) editor.remove(id);
        arrangeInstructions(editor, block, wanted, (index) => this.bodies.get(wanted[index]) as Body);
        break;
      }
    }
  }

  private define({ entity, type, opcode, operands }: Extract<Statement, { says: 'instruction' }>): void {
    const id = this.id(entity);
    const text = new InstructionText(id, type, opcode, '');
    if (operands === null) text.next().literal('<DETACHED>');
    let paired = false;
    for (const operand of operands ?? []) {
      if (!paired) text.next();
      paired = operand.is === 'incoming';
      if ('entity' in operand) text[operand.is](this.id(operand.entity));
      else if (operand.is === 'constant') text.constant(operand.type, operand.value);
      else if (operand.is === 'function') text.function(operand.text);
      else text.literal(operand.text);
    }
    const body = text.finish();
    this.bodies.set(id, body);
    const placed = this.editor.blockOf(id) !== undefined;
    if (placed && !sameBody(this.editor.bodyOf(id) as Body, body)) this.editor.update(id, body);
  }

  private id(entity: Entity): Id {
    return this.ids.get(entity) as Id;
  }
}
