import { excerpt } from '../../ir/problems.js';

/** A JSON object whose fields have not been checked. */
export type Fields = Readonly<Record<string, unknown>>;

export const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A name or an id, which may be written as a string or as a number. */
export function asText(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  return typeof value === 'number' ? String(value) : undefined;
}

/** A whole number, which may be written as a string. */
export function asInteger(value: unknown): number | undefined {
  const number = typeof value === 'string' && /^\s*-?\d+\s*$/.test(value) ? Number(value) : value;
  return Number.isInteger(number) ? (number as number) : undefined;
}

/** A value as it should be quoted in a message. */
export const quoted = (value: unknown): string => (value === undefined ? 'nothing' : excerpt(JSON.stringify(value)));
