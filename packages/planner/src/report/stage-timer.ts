import type { Stage } from "./report.ts";

/** Adds up the time that each stage of a replan takes. The stopwatch never affects a plan. */
export class StageTimer {
  private spent: Record<Stage, number> = nothingSpent();
  private startedAt: number = 0;

  constructor(private readonly stopwatch: () => number) {}

  start(): void {
    this.spent = nothingSpent();
    this.startedAt = this.stopwatch();
  }

  /** Calls must not nest. */
  measure<T>(stage: Stage, work: () => T): T {
    const before = this.stopwatch();
    const result = work();
    this.spent[stage] += this.stopwatch() - before;
    return result;
  }

  read(): { readonly stageMs: Record<Stage, number>; readonly totalMs: number } {
    return { stageMs: this.spent, totalMs: this.stopwatch() - this.startedAt };
  }
}

function nothingSpent(): Record<Stage, number> {
  return { goal: 0, search: 0, primitive: 0, collision: 0, cost: 0 };
}
