import { project } from './project.js';

export const EACH_JUSTFILE = `# Builds a package
[metadata("jr:each", "workspace:*", "jr:needs", "^build", "jr:cache", "dist")]
[working-directory(package)]
build package:
    @mkdir -p dist; cat src/* > dist/all; echo built {{package}}

[metadata("jr:each", "workspace:*", "jr:cache")]
[working-directory(package)]
test package *args: (build package)
    @echo tested {{package}} {{args}}

[metadata("jr:each", "docs/*.md", "jr:inputs", "{{page}}", "jr:outputs", "{{without_extension(page)}}.html")]
html page:
    @cat {{page}} > {{without_extension(page)}}.html
`;

/** A workspace whose package `app` uses `core`, and two pages. */
export function eachFiles(justfile = EACH_JUSTFILE, names = ['app', 'core']) {
  const files = {
    justfile,
    'package.json': '{"workspaces": ["packages/*"]}',
    '.gitignore': 'dist\n.justcache\n',
    'docs/a.md': 'a',
    'docs/b.md': 'b',
  };
  for (const name of names) {
    const dependencies = name === 'app' ? { '@shop/core': 'workspace:*' } : {};
    files[`packages/${name}/package.json`] = JSON.stringify({ name: `@shop/${name}`, dependencies });
    files[`packages/${name}/src/a`] = name;
  }
  return files;
}

export function eachProject(justfile, names) {
  return project(undefined, eachFiles(justfile, names));
}
