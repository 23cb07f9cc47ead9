import { plainText } from '../../api/plain-text.ts';

const BAR_WIDTH = 20;
const REDRAW_MS = 100;
const ERASE_LINE = '\r\x1b[K';

interface Progress {
  done: number;
  total: number;
}

/** One line on stderr for all the tasks under way. It draws nothing unless stderr is a terminal. */
export class ProgressBar {
  private readonly tasks = new Map<string, Progress>();
  private readonly enabled = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private drawnAt: number | undefined;

  update(task: string, progress: Progress): void {
    if (!this.enabled || progress.total === 0) return;
    this.tasks.set(task, progress);
    if (this.drawnAt === undefined || Date.now() - this.drawnAt >= REDRAW_MS) this.draw();
  }

  finish(task: string): void {
    this.tasks.delete(task);
    this.erase();
  }

  /** Makes way for other output. The next update draws the bar again. */
  erase(): void {
    if (this.drawnAt !== undefined) process.stderr.write(ERASE_LINE);
    this.drawnAt = undefined;
  }

  private draw(): void {
    const sum = (field: keyof Progress): number =>
      [...this.tasks.values()].reduce((total, progress) => total + progress[field], 0);
    const filled = Math.floor(BAR_WIDTH * Math.min(1, sum('done') / sum('total')));
    const bar = '#'.repeat(filled).padEnd(BAR_WIDTH, '-');
    const text = `[${bar}] ${sum('done')}/${sum('total')} folders  ${[...this.tasks.keys()].join(', ')}`;
    // A line that wraps cannot be erased.
    process.stderr.write(ERASE_LINE + plainText(text, (process.stderr.columns || 80) - 1));
    this.drawnAt = Date.now();
  }
}
