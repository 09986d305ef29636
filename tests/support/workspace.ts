import { expect } from 'vitest';
import { project } from './project.js';

export const GIT = { GIT_AUTHOR_NAME: 'test', GIT_COMMITTER_NAME: 'test', EMAIL: 'test@example.com' };

/** Runs a script that has to succeed. */
export function sh(subject, script, options = {}) {
  const result = subject.shell(`set -e; ${script}`, { ...options, env: { ...GIT, ...options.env } });
  expect(result).toMatchObject({ status: 0 });
  return result.stdout;
}

export function committed(subject) {
  sh(subject, 'git init -qb main; git add -A; git commit -qm first');
  return subject;
}

/** Each line that a successful run printed. */
export function printed({ status, stdout, stderr }) {
  expect({ status, stderr }).toMatchObject({ status: 0 });
  return stdout.split('\n').slice(0, -1);
}

export const SAY_NAME = '@echo {{ file_name(module_directory()) }}';

export const BUILD = `[metadata("jr:needs", "^build", "jr:inputs", "src", "jr:outputs", "dist", "jr:restore")]
build:
  ${SAY_NAME}
  @mkdir -p dist; cp src/* dist
`;

/** The files of a pnpm workspace. `uses` gives each package's dependencies, and all import the same `recipes`. */
export function workspaceFiles(uses, recipes = BUILD) {
  const names = Object.keys(uses);
  const files = {
    justfile: names.map((name) => `mod ${name} 'packages/${name}'\n`).join(''),
    'package.just': recipes,
    'package.json': '{}',
    'pnpm-workspace.yaml': 'packages:\n  - packages/*\n',
    '.gitignore': 'dist\n.justcache\n',
  };
  for (const name of names) {
    const dependencies = Object.fromEntries(uses[name].map((used) => [used, 'workspace:*']));
    files[`packages/${name}/package.json`] = JSON.stringify({ name, dependencies });
    files[`packages/${name}/justfile`] = "import '../../package.just'\n";
    files[`packages/${name}/src/a`] = 'a';
  }
  return files;
}

export function workspace(uses, recipes) {
  return project(undefined, workspaceFiles(uses, recipes));
}

export const EACH_PACKAGE = `[metadata("jr:each", "workspace:*", "jr:needs", "^build", "jr:cache", "dist")]
[working-directory(package)]
build package:
  @mkdir -p dist; cp src/* dist; echo build {{file_name(package)}} >> ../../../log

[metadata("jr:each", "workspace:*", "jr:cache")]
[working-directory(package)]
test package *args: (build package)
  @echo test {{file_name(package)}} {{args}} >> ../../../log
`;

/** A workspace with one justfile, and none in any package. */
export function workspaceWithEach(uses, justfile = EACH_PACKAGE) {
  const files = Object.entries(workspaceFiles(uses)).filter(([name]) => !/just(?:file)?$/.test(name));
  return project(justfile, Object.fromEntries(files));
}

/** The lines that a successful run has added to the file `log` above the project. */
export function logged(subject, args, options) {
  subject.write({ '../log': '' });
  printed(subject.run(args, options));
  return subject.read('../log').split('\n').slice(0, -1);
}

export const DIAMOND = { app: ['left', 'right'], core: [], left: ['core'], right: ['core'] };
