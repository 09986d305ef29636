// The commands that are run only for what they leave behind in their shell.
import type { Command } from 'unbash';
import { textOf } from '../../diagnostics/source.js';
import { STAND_IN } from '../../syntax/stand-in.js';
import { dollarNames } from '../references.js';
import type { Script } from './scripts.js';
import { argumentTexts, nameOf } from './tree.js';

export type Change = 'directory' | 'variable' | 'environment' | 'options';

/** Other files may be sourced for what they do. */
const SETS_UP_ENVIRONMENT =
  /activate|env|vars|export|profile|rc\b|setup|common|lib|functions|helpers|nvm|settings|config\b|secrets|sdkman/i;
const DOES_WORK = /(?:^|\/)(?:build|check|clean|create|deploy|gen|generate|install|run|test|update)[-_.][^/]*$/;

const ACTIVATION = /^(?:(?:conda|mamba|micromamba|pyenv) activate|nvm use)\b/;
/** As in `eval "$(ssh-agent)"` and `eval $(minikube docker-env)`. */
const PRINTS_ENVIRONMENT = /^eval "?[$`].*(?:ssh-agent|env\b|\bexport\b|\bactivate\b)/;

function sourcesEnvironment({ args: [file] }: Command, { code, inserted }: Script): boolean {
  if (!file) return false;
  const path = textOf(code.spanOf(file));
  return SETS_UP_ENVIRONMENT.test(`${path}\n${inserted}`) && !DOES_WORK.test(path);
}

/** A `read` whose answer nothing asks for is a pause. */
function readsForLater(command: Command, { siblings, index }: Script): boolean {
  const name = argumentTexts(command).at(-1) ?? '';
  return siblings
    .slice(index + 1)
    .some(({ code }) => dollarNames(code.text).includes(name) && !/\b(?:read|for)\b|\w=/.test(code.text));
}

/** `set -e` and `set -u` are left out, since a failing line stops the recipe and the usual shell has `-u`. */
export function setsOptions(command: Command): boolean {
  const options = argumentTexts(command).join(' ');
  return (
    nameOf(command) === 'set' &&
    /^[-+]\w/.test(options) &&
    !/^(?:(?:-[eu]+|-[eu]*o (?:errexit|nounset)) ?)+$/.test(options)
  );
}

export function changeBy(command: Command, script: Script): Change | undefined {
  if (!command.name) return command.prefix.every(({ type }) => type === 'Assignment') ? 'variable' : undefined;
  switch (nameOf(command)) {
    case 'cd':
    case 'pushd':
      return 'directory';
    case 'export':
    case 'unset':
      return argumentTexts(command).some((arg) => !arg.startsWith('-')) ? 'variable' : undefined;
    case 'declare':
    case 'readonly':
      return argumentTexts(command).some((arg) => arg.includes('=')) ? 'variable' : undefined;
    case 'read':
      return readsForLater(command, script) ? 'variable' : undefined;
    case '.':
    case 'source':
      return sourcesEnvironment(command, script) ? 'environment' : undefined;
  }
  const text = script.code.text.slice(command.pos, command.end);
  // As in `{{activate}}`, for `activate := ". .venv/bin/activate"`.
  const insertsActivation = text === STAND_IN && /^(?:\.|source) [^ ]*activate$/.test(script.inserted);
  return insertsActivation || ACTIVATION.test(text) || PRINTS_ENVIRONMENT.test(text) ? 'environment' : undefined;
}
