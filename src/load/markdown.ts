export function isMarkdown(path: string): boolean {
  return /[^\\/]\.md$/i.test(path);
}

/** The top-level `just` code blocks of a document. Every other line is blanked, so that line numbers hold. */
export async function justfileInMarkdown(markdown: string): Promise<string> {
  const { default: MarkdownIt } = await import('markdown-it');
  const lines = markdown.replace(/^\uFEFF/, '').split(/(?<=\n)/);
  const kept = lines.map(() => '\n');
  for (const { type, level, info, map, content } of new MarkdownIt('commonmark').parse(lines.join(''), {})) {
    if (
      type !== 'fence' ||
      level > 0 ||
      !map ||
      info.trim().split(/\s+/)[0] !== 'just' ||
      /^\s/.test(lines[map[0]] ?? '')
    )
      continue;
    const length = content === '' ? 0 : content.split(/(?<=\n)/).length;
    for (let line = map[0] + 1; line <= map[0] + length && line < lines.length; line++) kept[line] = lines[line]!;
  }
  return kept.join('');
}
