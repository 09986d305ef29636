/** Characters and texts that a shell would split, expand or run. A command that does run creates the file `ran`. */
export const ODD_TEXTS = [
  ...'\'"`$\\ \t\n\r*?[]{}()<>|&;#~!=%,-^:2aé😀\x01\x7f',
  '$(touch ran)',
  '`touch ran`',
  '; touch ran;',
  "'; touch ran; '",
  '"; touch ran; "',
  '\ntouch ran\n',
  '$HOME',
  '{a,b}',
  '{{x}}',
  '=ls',
];
