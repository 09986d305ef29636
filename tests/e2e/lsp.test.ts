import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { has, JR, pathOf, project, ROOT } from '../support/project.js';
import { terminal } from '../support/terminal.js';

function framed(...messages) {
  return messages
    .map((message) => JSON.stringify({ jsonrpc: '2.0', ...message }))
    .map((body) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`)
    .join('');
}

function messagesIn(output) {
  return output
    .split(/Content-Length: \d+\r\n\r\n/)
    .slice(1)
    .map((body) => JSON.parse(body));
}

const INITIALIZE = { id: 1, method: 'initialize', params: { processId: process.pid, rootUri: null, capabilities: {} } };
const SHUTDOWN = { id: 9, method: 'shutdown' };
const OPEN = {
  method: 'textDocument/didOpen',
  params: { textDocument: { uri: 'untitled:1', languageId: 'just', version: 1, text: "a := '😀' + b\n" } },
};

test('the server answers all that it was sent, and writes nothing else', () => {
  const stdin = framed(INITIALIZE, OPEN, SHUTDOWN, { method: 'exit' });
  const { status, stdout, stderr } = project().run('--lsp --stdio', { stdin });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const messages = messagesIn(stdout);
  expect(framed(...messages)).toBe(stdout);
  expect(messages.flatMap(({ id }) => id ?? [])).toEqual([1, 9]);
  expect(messages.find(({ method }) => method).params.diagnostics).toMatchObject([
    { range: { start: { character: 12 } } },
  ]);
});

test.each([['just-lsp'], ['jr-lsp'], ['just-lsp', '--stdio'], ['jr-lsp', '--lsp']])(
  'under the name %s it is the server, and runs no recipe',
  (name, ...args) => {
    const p = project('first:\n  touch ran');
    symlinkSync(JR, join(p.bin, name));
    const { status, stdout } = p.exec(join(p.bin, name), args, { stdin: framed(INITIALIZE, SHUTDOWN) });
    expect([status, messagesIn(stdout).map(({ id }) => id), p.exists('ran')]).toEqual([0, [1, 9], false]);
    expect(p.exec(join(p.bin, name), ['--version']).stdout).toMatch(/^jr \d/);
  },
);

test('input that is damaged, or ends early, ends the server with a failure', () => {
  const stdin = `Content-Length: 1\r\n\r\n{${framed(INITIALIZE)}Content-Length: 99\r\n\r\n{`;
  const { status, stdout, stderr } = project().run('--lsp', { stdin });
  expect({ status, ids: messagesIn(stdout).map(({ id }) => id) }).toEqual({ status: 1, ids: [1] });
  expect(stderr).toMatch(/^jr --lsp cannot read a message: .*\n$/);
});

test('`exit` ends the server while its input is still open', () => {
  const p = project(undefined, { messages: framed(INITIALIZE, SHUTDOWN, { method: 'exit' }) });
  expect(p.shell('mkfifo input; exec 3<>input; cat messages >&3; jr --lsp <input >/dev/null').status).toBe(0);
});

test('a document of 40 MB is refused within a small heap, and is served once it has shrunk', () => {
  const textDocument = { ...OPEN.params.textDocument, text: '# x\n'.repeat(10_000_000) };
  const symbols = (id) => ({
    id,
    method: 'textDocument/documentSymbol',
    params: { textDocument: { uri: 'untitled:1' } },
  });
  const shrink = {
    method: 'textDocument/didChange',
    params: { textDocument: { uri: 'untitled:1', version: 2 }, contentChanges: [{ text: 'a:\n' }] },
  };
  const stdin = framed(INITIALIZE, { ...OPEN, params: { textDocument } }, symbols(2), shrink, symbols(3), SHUTDOWN);
  const { status, stdout } = project().run('--lsp', { stdin, env: { NODE_OPTIONS: '--max-old-space-size=64' } });
  const results = messagesIn(stdout).filter(({ id }) => id === 2 || id === 3);
  expect([status, results]).toMatchObject([0, [{ result: [] }, { result: [{ name: 'a' }] }]]);
});

const NEOVIM_SESSION = `
local function await(condition) assert(vim.wait(60000, condition, 10), 'timed out') end
local function ask(method, extra)
  local params = vim.tbl_extend('force', vim.lsp.util.make_position_params(), extra or {})
  return select(2, next(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, 60000))).result
end
local seen = {}

vim.cmd('edit tasks/more.just')
await(function() return #vim.diagnostic.get(0) > 0 end)
local problem = vim.diagnostic.get(0)[1]
seen.count = #vim.diagnostic.get(0)
seen.marked = vim.fn.getline(problem.lnum + 1):sub(problem.col + 1, problem.end_col)

vim.api.nvim_win_set_cursor(0, { problem.lnum + 1, problem.col })
local cursor = vim.lsp.util.make_position_params().position
local fix = ask('codeAction', { range = { start = cursor, ['end'] = cursor }, context = { diagnostics = {} } })[1]
vim.lsp.util.apply_workspace_edit(fix.edit, 'utf-16')
await(function() return #vim.diagnostic.get(0) == 0 end)

vim.api.nvim_win_set_cursor(0, { problem.lnum + 1, problem.col })
seen.hover = ask('hover').contents.value
seen.completion = ask('completion')[1].label
vim.lsp.util.apply_workspace_edit(ask('rename', { newName = 'listen' }), 'utf-16')
vim.lsp.buf.formatting_sync(nil, 60000)
vim.cmd('silent wall')
vim.fn.writefile({ vim.json.encode(seen) }, 'seen.json')
`;

test.runIf(has('nvim'))("Neovim, with the manual's set-up, marks, fixes, renames and formats", () => {
  const setUp = /```lua\n(local client[^]*?)```/.exec(readFileSync(join(ROOT, 'docs/guides/editors.md'), 'utf8'))[1];
  const p = project("\uFEFFport := '80'\nimport 'tasks/more.just'\n", {
    'tasks/more.just': 'serve:\r\n  echo 👩‍💻 {{prot}}\r\n',
    'init.lua': setUp,
    'session.lua': NEOVIM_SESSION,
  });
  const { stderr } = p.exec('nvim', [
    '--headless',
    '-n',
    '-i',
    'NONE',
    '-u',
    'init.lua',
    '+luafile session.lua',
    '+qall!',
  ]);
  expect(stderr).not.toMatch(/error/i);
  expect(JSON.parse(p.read('seen.json'))).toEqual({
    count: 1,
    marked: 'prot',
    hover: "```just\nport := '80'\n```",
    completion: 'port',
  });
  expect(p.read('justfile')).toBe("\uFEFFlisten := '80'\nimport 'tasks/more.just'\n");
  expect(p.read('tasks/more.just')).toBe('serve:\r\n    echo 👩‍💻 {{ listen }}\r\n');
});

test.runIf(pathOf('hx') && has('tmux'))(
  "Helix, with the manual's set-up, marks, fixes, renames and formats",
  async () => {
    const setUp = /```toml\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/guides/editors.md'), 'utf8'))[1];
    const p = project("port := '80'\n\nserve: # why\n  echo {{prot}} 'just port=1'\n", {
      '../home/.config/helix/languages.toml': setUp,
      '../home/.config/helix/config.toml': '[editor.statusline]\nleft = ["file-name", "diagnostics"]\n',
    });
    const screen = await terminal(p);
    screen.enter(`'${pathOf('hx')}' justfile:4:11`);
    await screen.shows('variable `prot` is not defined');
    screen.type(' a');
    await screen.shows('Write `port`');
    screen.press('Enter');
    await screen.shows('{{port}}');
    screen.enter(':goto 1');
    screen.type(' r');
    await screen.shows('rename-to:port');
    screen.press('C-u');
    screen.enter('listen');
    await screen.shows('{{listen}}');
    await screen.shows('`port` was not renamed at justfile:4');
    screen.enter(':format');
    await screen.shows('{{ listen }}');
    screen.enter(':write');
    await expect
      .poll(() => p.read('justfile'))
      .toBe("listen := '80'\n\nserve: # why\n    echo {{ listen }} 'just port=1'\n");
  },
);
