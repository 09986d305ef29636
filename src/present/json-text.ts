/** JSON that is already text. */
export class RawJson {
  constructor(readonly text: string) {}
}

export type Json =
  | string
  | number
  | bigint
  | boolean
  | null
  | undefined
  | RawJson
  | readonly Json[]
  | ReadonlyMap<string, Json>
  | { readonly [key: string]: Json };

/** Like `JSON.stringify`, but a Map is an object in its own order, a bigint a number, and undefined null. */
export function toJson(value: Json): string {
  if (value === undefined || value === null) return 'null';
  if (typeof value !== 'object') return typeof value === 'string' ? JSON.stringify(value) : String(value);
  if (value instanceof RawJson) return value.text;
  if (Array.isArray(value)) return `[${value.map(toJson).join(',')}]`;
  const entries: [string, Json][] = value instanceof Map ? [...value] : Object.entries(value);
  return `{${entries.map(([key, member]) => `${JSON.stringify(key)}:${toJson(member)}`).join(',')}}`;
}
