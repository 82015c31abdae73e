import type { Settings } from "@goshawk/navigator";

const SAVINGS = ["fewer pixels", "fewer replans", "a lower speed"] as const;
export type Saving = (typeof SAVINGS)[number];

/** A fusion and a replan together may take two frame periods and this, s. */
const SPARE = 0.05;
/** Seconds over budget before the next saving, and seconds well within it before the last one is given up. */
const PATIENCE = 1;
const RELIEF = 5;
const WELL_WITHIN = 0.4;
/** The weight of the newest job in the mean. */
const SMOOTHING = 0.25;

/** How long one thread takes to answer, waiting for the processor included. */
export class Turnaround {
  mean = 0;
  busySince = Infinity;

  begin(time: number): void {
    this.busySince = time;
  }

  end(time: number): void {
    this.mean += SMOOTHING * (time - this.busySince - this.mean);
    this.busySince = Infinity;
  }
}

/** Decides what to give up, one thing after another, while the threads fall behind. */
export class Overload {
  readonly fusion = new Turnaround();
  readonly plan = new Turnaround();
  private readonly savings: readonly Saving[];
  private readonly budget: number;
  private level = 0;
  /** When the threads were last within the budget, and last not well within it. A change of level resets both. */
  private withinAt: number;
  private strainedAt: number;

  /** `timeout` is the length of one job at which the flight stops. Every saving is made before that. */
  constructor(
    camera: Settings["camera"],
    private readonly timeout: number,
    time: number,
    private readonly onChange: (saving: Saving, isMade: boolean) => void,
  ) {
    // A sweep is sparse already, and thinning it would lose thin obstacles.
    this.savings = SAVINGS.slice(camera.lidar ? 1 : 0);
    this.budget = 2 / camera.rate + SPARE;
    this.withinAt = this.strainedAt = time;
  }

  calls(saving: Saving): boolean {
    const index = this.savings.indexOf(saving);
    return index >= 0 && index < this.level;
  }

  update(time: number): void {
    const { fusion, plan, savings, budget } = this;
    const load = fusion.mean + plan.mean;
    const oldest = time - Math.min(fusion.busySince, plan.busySince);
    const least = Math.floor(((savings.length + 1) * oldest) / this.timeout);
    if (load <= budget) this.withinAt = time;
    if (load > WELL_WITHIN * budget || least > 0) this.strainedAt = time;
    if (this.level < savings.length && (this.level < least || time - this.withinAt > PATIENCE))
      this.onChange(savings[this.level++], true);
    else if (this.level > 0 && time - this.strainedAt > RELIEF) this.onChange(savings[--this.level], false);
    else return;
    this.withinAt = this.strainedAt = time;
  }
}
