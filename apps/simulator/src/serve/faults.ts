import { InputError } from "@goshawk/input";

/** With the default amount of those that have one. */
const KINDS = {
  "depth-stop": 0,
  "camera-drop": 0,
  "state-stop": 0,
  "estimator-jump": 1,
  shove: 2,
  "heading-reset": 0.37,
  pilot: 0,
  sticks: 0,
  "no-transmitter": 0,
  "throttle-low": 0,
  "no-gps": 0,
  "bad-compass": 0,
  garbage: 0,
  "packet-loss": 0.2,
} as const;

export type FaultKind = keyof typeof KINDS;
export const FAULT_KINDS = Object.keys(KINDS) as FaultKind[];

export interface Fault {
  readonly kind: FaultKind;
  readonly threshold: number;
  readonly unit: "s" | "m/s";
  readonly duration: number;
  readonly amount: number;
}

const NUMBER = String.raw`(\d+(?:\.\d+)?)`;
const FORM = new RegExp(String.raw`^([\w-]+)@${NUMBER}(s|m/s)(?:\+${NUMBER}s?)?(?:=${NUMBER})?$`);
const MAX_AMOUNT = 100;

export function parseFault(text: string): Fault {
  const [, name, threshold, unit, duration, amount] = FORM.exec(text.trim()) ?? [];
  const kind = FAULT_KINDS.find((known) => known === name);
  if (kind === undefined) {
    throw new InputError(
      `--fault ${text}: expected KIND@WHEN[+SECONDS][=AMOUNT], such as camera-drop@3m/s+2 or pilot@12s. Kinds: ${FAULT_KINDS.join(", ")}`,
    );
  }
  const most = kind === "packet-loss" ? 1 : KINDS[kind] && MAX_AMOUNT;
  if (Number(amount) > most) {
    throw new InputError(`--fault ${text}: ${kind} takes ${most === 0 ? "no amount" : `at most ${most}`}`);
  }
  return {
    kind,
    threshold: Number(threshold),
    unit: unit === "s" ? "s" : "m/s",
    duration: Number(duration ?? Infinity),
    amount: Number(amount ?? KINDS[kind]),
  };
}

/** Sets off each fault once, and knows which are in force. */
export class FaultSchedule {
  private readonly endings = new Map<Fault, number>();
  private time = 0;

  constructor(private readonly faults: readonly Fault[]) {}

  /** Returns the faults that begin now. */
  update(time: number, speed: number): Fault[] {
    this.time = time;
    const begun = this.faults.filter(
      (fault) => !this.endings.has(fault) && (fault.unit === "s" ? time : speed) >= fault.threshold,
    );
    for (const fault of begun) this.endings.set(fault, time + fault.duration);
    return begun;
  }

  active(kind: FaultKind): Fault | undefined {
    return this.faults.find((fault) => fault.kind === kind && this.time < (this.endings.get(fault) ?? 0));
  }
}
