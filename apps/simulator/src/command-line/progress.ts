const TERMINAL_PERIOD_MS = 100;
const LOG_PERIOD_MS = 2000;

/** One line on standard error that rewrites itself in a terminal, and is repeated now and then in a log. */
export class ProgressLine {
  private shownAt = -Infinity;

  constructor(private readonly quiet: boolean = false) {}

  update(describe: () => string): void {
    const { isTTY, columns } = process.stderr;
    const now = performance.now();
    if (this.quiet || now - this.shownAt < (isTTY ? TERMINAL_PERIOD_MS : LOG_PERIOD_MS)) return;
    this.shownAt = now;
    process.stderr.write(isTTY ? `\r${describe().slice(0, (columns || 80) - 1)}\x1b[K` : `${describe()}\n`);
  }

  clear(): void {
    if (!this.quiet && process.stderr.isTTY) process.stderr.write("\r\x1b[K");
  }
}
