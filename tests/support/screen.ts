/** A model of a terminal that is endlessly wide: text, carriage returns, erasing, and three attributes. */
export class Screen {
  private rows = [[]];
  private column = 0;
  private style = {};

  constructor(bytes) {
    for (const [token, list, final] of bytes.toString().matchAll(/\x1b\[([\d;]*)([mKG])|[^]/gu)) {
      if (token === '\n') this.rows.push([]);
      if (token === '\n' || token === '\r' || final === 'G') this.column = 0;
      else if (final === 'K') this.erase(list === '2' ? 0 : this.column);
      else if (final === 'm') this.setStyle(list.split(';').map(Number));
      else this.rows.at(-1)[this.column++] = { character: token, style: this.pen };
    }
  }

  /** The attributes that are on, as text. */
  get pen() {
    return [this.style.bold, this.style.color, this.style.background].filter(Boolean).join(' ');
  }

  /** Each row's text. A change of attributes shows as `<31>`, and their end as `<>`. */
  get lines() {
    return this.rows.map((row) => {
      let current = '';
      let text = '';
      for (const { character, style } of Array.from(row, (cell) => cell ?? { character: ' ', style: '' })) {
        text += style === current ? character : `<${style}>${character}`;
        current = style;
      }
      return text;
    });
  }

  private erase(from) {
    this.rows.at(-1).splice(from);
  }

  private setStyle(codes) {
    while (codes.length > 0) {
      const code = codes.shift();
      if (code === 0) this.style = {};
      else if (code === 1 || code === 22) this.style.bold = code === 1 ? 'bold' : '';
      else if (code === 38) this.style.color = codes.splice(0, codes[0] === 5 ? 2 : 4).join(':');
      else if (code >= 30 && code <= 39) this.style.color = code === 39 ? '' : code;
      else if (code >= 40 && code <= 49) this.style.background = code === 49 ? '' : code;
    }
  }
}
