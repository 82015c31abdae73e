import { distance, lerp, type Vec3 } from "@goshawk/geometry";

const MOST_POINTS = 400;

/** The last stretch that the vehicle flew, as points one `spacing` apart. */
export class Trail {
  private readonly recent: Vec3[] = [];

  constructor(private readonly spacing: number) {}

  get points(): readonly Vec3[] {
    return [...this.recent];
  }

  extendTo(position: Vec3): void {
    const { recent, spacing } = this;
    const last = recent.at(-1);
    const length = last === undefined ? Infinity : distance(last, position);
    if (last === undefined || length > MOST_POINTS * spacing) recent.splice(0, Infinity, position);
    else
      for (let along = spacing; along <= length; along += spacing)
        recent.push(lerp(last, position, along / length));
    recent.splice(0, recent.length - MOST_POINTS);
  }
}
