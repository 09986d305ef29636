# List the recipes
default:
    @just --list

# Install the development tools, and build
setup:
    npm ci

# Build the npm package's bundle
[group('build')]
[metadata("jr:inputs", "src", "scripts/*.ts", "docs/changelog.md", "package*.json")]
[metadata("jr:outputs", "dist/jr.cjs", "dist/chunks", "dist/library.*")]
build:
    npm run build

# Build dist/jr, which needs no Node
[group('build')]
standalone:
    npm run build:standalone

# Lint, check types and test
[group('check')]
check: lint test

# Run the linter, the format check and the type checker
[group('check')]
lint:
    npm run lint
    npm run typecheck

# Run the tests, or those whose files match
[group('check')]
[positional-arguments]
test *filters:
    npm test -- "$@"

# Compare with a just binary on generated justfiles
[group('measure')]
compare just count='500': build
    npm run compare -- --just {{ quote(just) }} --count {{ quote(count) }}

# Time jr beside a just binary and other runners
[group('measure')]
bench just:
    npm run bench -- --just {{ quote(just) }}
