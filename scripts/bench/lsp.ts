// The time from an edit to its diagnostics, as an editor sees it, beside the start of an empty Node script.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createMessageConnection, type PublishDiagnosticsParams } from 'vscode-languageserver/node';
import { compareWithBaseline } from './baseline.js';
import { emptyNodeScript, median, medianRatio, timeOnce } from './measure.js';
import { roundsFor } from './options.js';
import { withBaseline } from './programs.js';

const LSP_TITLE = 'Diagnostics for an edit in a 1,000-line justfile';

const SECTIONS = 50;
/** Each round starts every server anew, since one process may be a tenth quicker than the next for all its life. */
const ROUNDS = 7;
const EDITS = 40;

/** Twenty lines, with shell text of its own so that nothing learnt from one section serves another. */
function section(n: number): string {
  return `dir${n} := 'packages/p${n}'
image${n} := env('REGISTRY', 'local') / kebabcase(dir${n})

# Build package ${n}
[group('build')]
build${n} mode='debug':
    mkdir -p {{ dir${n} }}/out${n}
    cd {{ dir${n} }} && make -j${n} MODE={{ quote(mode) }} | tee "out${n}/$(date +%F).log"
    docker build -t {{ image${n} }}:${n} {{ dir${n} }}

# Test package ${n}
test${n} *args: (build${n} 'release')
    #!/usr/bin/env bash
    set -euo pipefail
    for file in {{ dir${n} }}/tests/*.sh; do
        if [[ -x "$file" ]]; then "$file" {{ args }}; fi
    done
    echo 'package ${n} passed'
    just build${n}

`;
}

/** Starts a server, and returns the median time of its edits in milliseconds. */
async function measure(program: string, directory: string, text: string): Promise<number> {
  const server = spawn(program, ['--lsp'], { cwd: directory, stdio: ['pipe', 'pipe', 'inherit'] });
  const client = createMessageConnection(server.stdout, server.stdin);
  const uri = pathToFileURL(join(directory, 'justfile')).href;
  let onDiagnostics: (params: PublishDiagnosticsParams) => void;
  client.onNotification('textDocument/publishDiagnostics', (params: PublishDiagnosticsParams) => onDiagnostics(params));
  client.listen();

  async function timeToDiagnostics(method: string, params: object, expected: number): Promise<number> {
    const published = new Promise<PublishDiagnosticsParams>((resolve) => (onDiagnostics = resolve));
    const start = performance.now();
    await client.sendNotification(`textDocument/${method}`, params);
    const { diagnostics } = await published;
    if (diagnostics.length !== expected) throw new Error(`unexpected diagnostics: ${JSON.stringify(diagnostics)}`);
    return performance.now() - start;
  }

  /** The edits rewrite one line, in turn with an unknown name, a syntax error, a warning and no fault. */
  const edits = ['echo {{ nope }}', 'echo {{ (', 'cd out', 'echo done'];
  let version = 1;
  function edit(index: number): Promise<number> {
    const range = { start: { line: 506, character: 4 }, end: { line: 507, character: 0 } };
    const change = {
      textDocument: { uri, version: ++version },
      contentChanges: [{ range, text: `${edits[index]}\n` }],
    };
    return timeToDiagnostics('didChange', change, index === edits.length - 1 ? 0 : 1);
  }

  try {
    await client.sendRequest('initialize', {
      processId: null,
      rootUri: pathToFileURL(directory).href,
      capabilities: {},
    });
    await timeToDiagnostics('didOpen', { textDocument: { uri, languageId: 'just', version, text } }, 0);
    const times: number[] = [];
    for (let index = 0; index < EDITS; index++) times.push(await edit(index % edits.length));
    return median(times);
  } finally {
    server.stdin.end();
    await once(server, 'close');
    client.dispose();
  }
}

export async function benchLsp(): Promise<void> {
  const directory = mkdtempSync(join(tmpdir(), 'jr-bench-'));
  try {
    const text = Array.from({ length: SECTIONS }, (_, n) => section(n)).join('');
    writeFileSync(join(directory, 'justfile'), text);
    const emptyScript = emptyNodeScript(directory);
    const programs = withBaseline();
    const samples = new Map(Array.from(programs.keys(), (name) => [name, [] as number[]]));
    const empty: number[] = [];
    for (let round = 0; round < roundsFor(ROUNDS); round++) {
      empty.push(timeOnce(emptyScript));
      for (const [name, program] of programs) samples.get(name)!.push(await measure(program, directory, text));
    }
    console.log(`| ${LSP_TITLE} | ms | × empty Node |\n|---|--:|--:|`);
    for (const [name, own] of compareWithBaseline(LSP_TITLE, samples))
      console.log(`| ${name} | ${median(own).toFixed(1)} | ${medianRatio(own, empty).toFixed(2)} |`);
  } finally {
    rmSync(directory, { recursive: true });
  }
}
