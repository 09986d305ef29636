import { CONSTANTS } from '../builtins/constants.js';
import type { Value } from '../model/value.js';

interface Binding {
  readonly value: Value;
  readonly exported: boolean;
}

export class Scope {
  readonly bindings = new Map<string, Binding>();

  /** A module's scope sits in its parent module's, which passes on its exports but not its names. */
  constructor(
    readonly parent: Scope | undefined,
    private readonly isModule: boolean = false,
  ) {}

  bind(name: string, value: Value, exported: boolean): void {
    this.bindings.set(name, { value, exported });
  }

  /** The analyzer has made sure that every name is bound before it is looked up. */
  lookup(name: string): Value {
    return (
      this.bindings.get(name)?.value ??
      (this.isModule || !this.parent ? [CONSTANTS.get(name)!] : this.parent.lookup(name))
    );
  }
}
