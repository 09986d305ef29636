import { analyze } from '../../src/analyze/analyzer.js';
import { JrError } from '../../src/diagnostics/error.js';
import { Source } from '../../src/diagnostics/source.js';
import { parseFlags } from '../../src/cli/flags.js';
import { requestOf } from '../../src/cli/request.js';
import { evaluateModules } from '../../src/run/execute/modules.js';
import { parse } from '../../src/syntax/parser.js';
import { Supervisor } from '../../src/system/process/supervisor.js';

export function source(text) {
  return new Source('/project/justfile', 'justfile', text);
}

export function parseText(text) {
  return parse(source(text));
}

export async function compile(text) {
  return analyze({ ast: parseText(text), linked: new Map() }, '/', []);
}

export function requestFor(...argv) {
  return requestOf(parseFlags(argv, {}));
}

/** The value of an expression, after any declarations in `preamble`. */
export async function valueOf(expression, preamble = '') {
  const root = await compile(`${preamble}\nresult := ${expression}`);
  const modules = await evaluateModules(root, requestFor().config, new Supervisor(), {
    modules: [],
    variablesOf: () => 'all',
  });
  return modules.get(root).scope.lookup('result');
}

/** `line:column message (help)` for the diagnostic that `work` ends in. */
export async function diagnostic(work) {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof JrError)) throw error;
    const place = error.at?.source.position(error.at.start);
    return [place && `${place.line}:${place.column}`, error.message, ...error.help.map((help) => `(${help})`)]
      .filter(Boolean)
      .join(' ');
  }
  throw new Error('there was no diagnostic');
}
