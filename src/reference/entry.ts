// The tables in this folder feed hover, completion and the manual. scripts/manual-tables.ts writes them into docs/.

export interface Entry {
  readonly name: string;
  /** The ways to write it. */
  readonly forms: readonly string[];
  /** Markdown. Neighbours with the same description share a row of the manual. */
  readonly description: string;
}

/** A row is the forms, separated by ` | `, and their description. Each form starts with its name. */
export function entriesOf(rows: Readonly<Record<string, string>>): Entry[] {
  return Object.entries(rows).flatMap(([key, description]) => {
    const byName = new Map<string, string[]>();
    for (const form of key.split(' | ')) {
      const name = /[\w-]+/.exec(form)![0];
      byName.set(name, [...(byName.get(name) ?? []), form]);
    }
    return Array.from(byName, ([name, forms]) => ({ name, forms, description }));
  });
}
