import { JrError } from '../diagnostics/error.js';
import type { Module, Recipe } from '../model/justfile.js';
import { Gaps } from './gaps.js';

/** Given by a caller that wants the analysis to go on after an error. */
export interface Recovery {
  report(error: JrError): void;
  /** Filled in by the analysis, for the originals of the modules that have any. */
  readonly gaps: Map<Module, Gaps>;
}

/** Abandons a check that has run into an error which is already reported. */
export class AlreadyReported extends Error {}

/** Where the checks of one module put their errors. Without a `Recovery`, the first is thrown. */
export class Problems {
  readonly gaps = new Gaps();

  constructor(private readonly recovery: Recovery | undefined) {}

  report(error: JrError): void {
    if (!this.recovery) throw error;
    this.recovery.report(error);
  }

  /** Runs a check that throws, and reports its error. */
  guard<T>(check: () => T): T | undefined {
    try {
      return check();
    } catch (error) {
      return this.caught(error);
    }
  }

  /** For `.catch()`. */
  readonly caught = (error: unknown): undefined => {
    if (error instanceof JrError) this.report(error);
    else if (!(error instanceof AlreadyReported)) throw error;
  };

  /** Whether a name that a path from the module `from` did not find may be in a gap. */
  mayHide(from: Module, { module, name }: { readonly module: Module; readonly name: string }): boolean {
    return this.gapsOf(from, module)?.mayDefine('recipe', name) ?? false;
  }

  /** Whether what the model says of the recipe, such as its parameters, may not be what was meant. */
  doubts(from: Module, { module, name }: Recipe): boolean {
    return this.gapsOf(from, module)?.hasLost('recipe', name) ?? false;
  }

  private gapsOf(own: Module, module: Module): Gaps | undefined {
    return module === own ? this.gaps : this.recovery?.gaps.get(module.original);
  }
}
