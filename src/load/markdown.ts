export function isMarkdown(path: string): boolean {
  return /[^\\/]\.md$/i.test(path);
}

/** The top-level `just` code blocks of a document. Every other line is blanked, so that line numbers hold. */
export async function justfileInMarkdown(markdown: string): Promise<string> {
  const { BlockScanner } = await import('./markdown/blocks.js');
  const scanner = new BlockScanner();
  const lines = markdown.replace(/^\uFEFF/, '').split(/(?<=\n)/);
  return lines.map((line) => (scanner.read(line.replace(/\n$/, '')) ? line : '\n')).join('');
}
