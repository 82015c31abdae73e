import type { Path, Vec3 } from "@goshawk/geometry";

export interface CampaignFlight {
  readonly id: string;
  readonly world: string;
  readonly seed: number;
  readonly summary: {
    readonly outcome: string;
    readonly reason: string;
    readonly distance: number;
    readonly flightTime: number;
    readonly minClearance: number;
    readonly replanMs: { readonly p99: number };
    readonly mission: { readonly start: Vec3; readonly goal: Vec3 };
  };
  readonly path: Path;
  /** The command that flies it again. */
  readonly command: string;
  /** Its report, relative to the campaign's page, with forward slashes. */
  readonly report?: string;
}

export interface CampaignGroup {
  readonly label: string;
  /** The 95% interval of the share that is reached. */
  readonly successInterval: readonly [number, number];
  readonly flights: readonly CampaignFlight[];
  /** The same flights by world, for rows of their own in the table. */
  readonly worlds?: readonly CampaignGroup[];
}

export interface Campaign {
  readonly title: string;
  readonly groups: readonly CampaignGroup[];
}

export function isReached(flight: CampaignFlight): boolean {
  return flight.summary.outcome === "reached";
}

const GROUP_COLORS = ["#4cc9f0", "#ffd166", "#b69cff", "#5eead4", "#f9a8d4", "#a3e635", "#fdba74", "#cbd5e1"];

export function groupColor(index: number): string {
  return GROUP_COLORS[index % GROUP_COLORS.length];
}
