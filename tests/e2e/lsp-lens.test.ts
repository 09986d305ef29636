// The code lens that runs a recipe.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { createMessageConnection } from 'vscode-languageserver/node';
import { page } from '../support/manual.js';
import { isAlive, JR, pathOf, project, waitFor } from '../support/project.js';

const CAPABLE = { textDocument: { codeLens: {} }, window: { showDocument: { support: true } } };

/** Starts the real server, and opens the file `name` with `text` in its buffer. */
async function editorOn(p, { name = 'justfile', text = p.read(name), capabilities = CAPABLE } = {}) {
  const server = spawn(JR, ['--lsp'], { cwd: p.home, env: p.env, stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(server, 'exit');
  const client = createMessageConnection(server.stdout, server.stdin);
  onTestFinished(async () => {
    server.stdin.end();
    await exited;
    client.dispose();
  });
  const [messages, outputs] = [[], []];
  client.onNotification('window/showMessage', ({ message }) => void messages.push(message));
  client.onRequest('window/showDocument', ({ uri }) => {
    outputs.push(readFileSync(fileURLToPath(uri), 'utf8'));
    return { success: true };
  });
  client.listen();
  const offered = (await client.sendRequest('initialize', { capabilities })).capabilities;
  const uri = pathToFileURL(p.path(name)).href;
  await client.sendNotification('textDocument/didOpen', {
    textDocument: { uri, languageId: 'just', version: 1, text },
  });
  const commands = async () =>
    (await client.sendRequest('textDocument/codeLens', { textDocument: { uri } })).map(({ command }) => command);
  const execute = (command, recipe) =>
    client.sendRequest('workspace/executeCommand', { command, arguments: [uri, recipe] });
  const titles = async () => (await commands()).map(({ title, arguments: [, recipe] }) => `${title} ${recipe}`);
  const click = async (title) =>
    client.sendRequest('workspace/executeCommand', (await commands())[(await titles()).indexOf(title)]);
  return { server, exited, client, offered, messages, outputs, titles, click, execute };
}

const RECIPES = `x := \`touch ran\`
plain:
optional a='1' *rest:
required a:
[arg('a', long)]
option a:
[confirm]
asks:
_hidden:
[metadata("jr:each", "justfile")]
each file:
`;

test('a lens is on each public recipe that needs no argument or answer, and nothing else can be run', async () => {
  const p = project(RECIPES);
  const editor = await editorOn(p);
  expect(await editor.titles()).toEqual(['Run plain', 'Run optional', 'Run each']);
  const others = ['required', 'asks', '--init', 'plain; touch ran', 'x=1'];
  for (const name of others) await editor.execute('jr.run', name);
  expect(editor.messages).toEqual(others.map((name) => `\`${name}\` is not a recipe that the editor can run`));
  await expect(editor.execute('jr.run', ['plain'])).rejects.toThrow('not the command of a code lens');
  expect(p.exists('ran')).toBe(false);
});

test.each([[{ textDocument: CAPABLE.textDocument }], [{ window: CAPABLE.window }]])(
  'an editor with only %j is offered no run',
  async (capabilities) => {
    const editor = await editorOn(project(RECIPES), { capabilities });
    const { codeLensProvider, executeCommandProvider } = editor.offered;
    expect([codeLensProvider, executeCommandProvider, await editor.titles()]).toEqual([undefined, undefined, []]);
    await expect(editor.execute('jr.run', 'plain')).rejects.toThrow('not the command of a code lens');
  },
);

test("a click runs a module's recipe from its justfile, and shows the output and the result", async () => {
  const p = project(undefined, {
    'a $(b)/justfile': "export TOP := 'top'\nmod m\n",
    'a $(b)/m.just': "go:\n  @echo $TOP; echo two >&2; printf '\\033[1mthree\\033[0m\\n'\n",
  });
  const editor = await editorOn(p, { name: 'a $(b)/m.just' });
  await editor.click('Run go');
  await expect.poll(() => editor.outputs).toEqual(['top\ntwo\nthree\n']);
  expect(editor.messages).toEqual(['`go` is running', '`go` succeeded']);
});

test.each([
  ['a:\n  @exit 3\n', 'exit code 3'],
  ['a:\n  @read line\n', 'exit code 1'],
  ['a:\n  @cat /dev/tty\n', '/dev/tty'],
  ['a: b\n[confirm]\nb:\n', 'confirm'],
])('%j fails and does not wait', async (justfile, output) => {
  const editor = await editorOn(project(justfile));
  await editor.click('Run a');
  await expect.poll(() => editor.outputs).toEqual([expect.stringContaining(output)]);
  expect(editor.messages.at(-1)).toMatch(/^`a` failed with exit code \d$/);
});

test('only the end of a long output is shown', async () => {
  const editor = await editorOn(project('a:\n  @seq 1000000\n'));
  await editor.click('Run a');
  await expect.poll(() => editor.outputs.length).toBe(1);
  expect([editor.outputs[0].length < 1_100_000, editor.outputs[0].slice(-8)]).toEqual([true, '1000000\n']);
});

test('a buffer with unsaved changes is not run, but one that differs only in line ends is', async () => {
  const p = project('\uFEFFa:\r\n  touch ran');
  const changed = await editorOn(p, { text: 'a:\n  touch other\n' });
  await changed.click('Run a');
  expect([changed.messages, p.exists('ran')]).toEqual([
    ['save `justfile` first, since jr runs what is on disk'],
    false,
  ]);
  await (await editorOn(p, { text: 'a:\n  touch ran\n' })).click('Run a');
  await expect.poll(() => p.exists('ran')).toBe(true);
});

const ENDLESS = 'a:\n  @echo begun; (sleep 600 & echo $! > orphan); echo $$ > shell; exec sleep 600\n';

test('a running recipe can be looked at and stopped, and is not started twice', async () => {
  const p = project(ENDLESS);
  const editor = await editorOn(p);
  await editor.click('Run a');
  const pids = [await p.pid('orphan'), await p.pid('shell')];
  expect(await editor.titles()).toEqual(['Stop a', 'Show output a']);
  await editor.execute('jr.run', 'a');
  await editor.click('Show output a');
  await expect.poll(() => editor.outputs).toEqual(['begun\n']);
  await editor.click('Stop a');
  await expect.poll(() => editor.messages).toEqual(['`a` is running', '`a` is still running', '`a` was stopped']);
  expect([pids.filter(isAlive), await editor.titles()]).toEqual([[], ['Run a']]);
});

test.each([
  ['`shutdown` and `exit`', ({ client }) => client.sendRequest('shutdown').then(() => client.sendNotification('exit'))],
  ['`exit` alone', ({ client }) => client.sendNotification('exit')],
  ['the end of its input', ({ server }) => server.stdin.end()],
  ['SIGTERM', ({ server }) => server.kill('SIGTERM')],
  ['SIGHUP', ({ server }) => server.kill('SIGHUP')],
])('after %s, the server leaves no process and no file behind', async (_, leave) => {
  const p = project(ENDLESS);
  const editor = await editorOn(p);
  await editor.click('Run a');
  const pids = [await p.pid('orphan'), await p.pid('shell')];
  await leave(editor);
  await editor.exited;
  expect([pids.filter(isAlive), p.leftovers()]).toEqual([[], []]);
});

const NEOVIM_SESSION = `
local function await(condition) assert(vim.wait(60000, condition, 10), 'timed out') end
local messages = {}
vim.notify = function(message) table.insert(messages, message) end
local function click(line, title)
  await(function()
    return vim.iter(vim.lsp.codelens.get({ bufnr = 0 })):any(function(found)
      return found.lens.range.start.line == line - 1 and found.lens.command.title == title
    end)
  end)
  vim.api.nvim_win_set_cursor(0, { line, 0 })
  vim.lsp.codelens.run()
end

${/```lua\n(vim\.lsp\.config[^]*?)```/.exec(page('docs/guides/editors.md'))[1]}
vim.lsp.codelens.enable()
vim.cmd('edit justfile')
click(1, 'Run')
await(function() return #vim.api.nvim_list_wins() == 2 end)
local other = vim.iter(vim.api.nvim_list_wins()):find(function(each) return each ~= vim.api.nvim_get_current_win() end)
local output = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(other), 0, -1, true)
click(3, 'Run')
await(function() return #messages == 3 and vim.fn.filereadable('pid') == 1 end)
vim.fn.writefile({ vim.json.encode({ messages = messages, output = output }) }, 'seen.json')
`;

// Debian's `nvim` is too old for lenses, so .ci/set-up installs a newer one under another name.
const NEOVIM = pathOf('nvim-latest') || pathOf('nvim');
const hasLenses = NEOVIM && spawnSync(NEOVIM, ['--clean', '-es', "+if !has('nvim-0.12') | cquit | endif"]).status === 0;

test.runIf(hasLenses)("Neovim, with the manual's set-up, runs a recipe, and quitting stops another", async () => {
  const p = project(`hello:\n  @echo hi\nserve:\n  @echo $$ > pid; ${waitFor('never')}\n`, {
    'session.lua': NEOVIM_SESSION,
  });
  const { stderr } = p.exec(NEOVIM, ['--headless', '--clean', '-n', '+luafile session.lua', '+qall!']);
  expect(stderr).not.toMatch(/error/i);
  expect(JSON.parse(p.read('seen.json'))).toEqual({
    messages: ['`hello` is running', '`hello` succeeded', '`serve` is running'].map((text) => `LSP[jr] ${text}`),
    output: ['hi'],
  });
  const pid = await p.pid('pid');
  await expect.poll(() => isAlive(pid)).toBe(false);
});
