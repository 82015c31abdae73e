/** The cost of each part of a plan, from the vehicle outwards. */
export interface Cost {
  readonly jerk: number;
  readonly velocity: number;
  readonly distance: number;
}

export function totalCost(cost: Cost): number {
  return cost.jerk + cost.velocity + cost.distance;
}
