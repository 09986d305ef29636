// GitHub Actions, whose runner obeys lines such as `::error file=justfile,line=3::message`.

export function isOnActions(): boolean {
  return process.env['GITHUB_ACTIONS'] === 'true';
}

/** The directory from which GitHub looks for an annotation's file, whatever directory a step runs in. */
export function workspaceOnActions(): string | undefined {
  return process.env['GITHUB_WORKSPACE'] || undefined;
}

/** The line is escaped, so that no text can end the command or start another. */
export function workflowCommand(name: string, properties: Readonly<Record<string, unknown>>, text: string): string {
  const listed = Object.entries(properties).map(
    ([property, value]) => `${property}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`,
  );
  return `::${name}${listed.length > 0 ? ' ' : ''}${listed.join(',')}::${text.replace(/[%\r\n]/g, encodeURIComponent)}\n`;
}
