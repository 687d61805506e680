/** Identifies one entity (value, instruction or block) all through its function's trace, whatever it is called. */
export type Id = number;
export type BlockId = Id & { readonly idOf?: 'block' };
export type InstructionId = Id & { readonly idOf?: 'instruction' };

/** The signature is the one entity that every function has. */
export const SIGNATURE_ID: Id = 0;
