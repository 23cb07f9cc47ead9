const WIDTH = 96;
const INDENT = '  ';
const QUIET_SECONDS = 2;
const PIPED_PROGRESS_SECONDS = 30;
const CLEAR_LINE = '\r\x1b[K';
const STYLES = { bold: 1, dim: 2, cyan: 36 };

/** The demo's voice. A terminal gets colour and a ticking clock; a pipe gets plain lines. */
export function createTerminal(stream) {
  const isLive = Boolean(stream.isTTY) && process.env.TERM !== 'dumb';
  const hasColour = isLive && stream.hasColors();
  const width = Math.min(WIDTH, (stream.columns || WIDTH + 1) - 1);
  const paint = (style, text) => (hasColour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text);
  let isOpen = true;
  let lastKind;

  const write = (text) => isOpen && stream.write(isLive ? CLEAR_LINE + text : text);

  /** An empty line goes before each block, but for a command's output and a run of progress lines. */
  function block(kind, lines) {
    const joins = kind === 'output' || (kind === 'progress' && lastKind === kind);
    write(`${joins ? '' : '\n'}${lines.join('\n')}\n`);
    lastKind = kind;
  }

  const indented = (text) => text.split(/\r?\n/).map((line) => (INDENT + line).trimEnd());

  return {
    hasColour,
    title: (text) => block('title', [paint('bold', text)]),
    heading: (text) => block('heading', ['', paint('bold', text), paint('dim', '-'.repeat(text.length))]),
    say: (text) => block('prose', wrap(text, width)),
    command: (text) => block('command', [`${paint('dim', '$')} ${paint('cyan', text)}`]),
    output: (text) => text.trim() && block('output', indented(text.trimEnd())),
    /** Text that no shown command printed. */
    show: (text) => block('display', indented(text.trimEnd())),

    /** Resolves as `work` does. Says nothing if that is soon. */
    async during(label, work) {
      let seconds = 0;
      const started = Date.now();
      const line = (note) => paint('dim', `${label}: ${note}`);
      const elapsed = () => `${Math.round((Date.now() - started) / 1000)} s`;
      const timer = setInterval(() => {
        seconds++;
        if (isLive) write(line(elapsed()));
        else if (seconds % PIPED_PROGRESS_SECONDS === 0) block('progress', [line(`${elapsed()} so far`)]);
      }, 1000);
      const result = await work.finally(() => clearInterval(timer));
      if (seconds >= QUIET_SECONDS) block('progress', [line(`done in ${elapsed()}`)]);
      return result;
    },

    /** Drops all later output. */
    close() {
      write('');
      isOpen = false;
    },
  };
}

/** Lines up rows of cells. */
export function aligned(rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column])).join('   ')).join('\n');
}

function wrap(text, width) {
  const lines = [];
  for (const word of text.trim().split(/\s+/)) {
    const fits = lines.length > 0 && lines.at(-1).length + word.length < width;
    lines.push(fits ? `${lines.pop()} ${word}` : word);
  }
  return lines;
}
