import type { Config } from "@goshawk/config";
import type { LogRecord } from "@goshawk/flight-log";
import { rotate, transformPoint, type Path, type Pose, type Vec3 } from "@goshawk/geometry";
import type { Display, Displayed } from "@goshawk/ros";
import { OccupiedVoxels } from "./occupied-voxels.ts";
import type { Snapshot } from "./snapshot.ts";

/** 1.2 MB a message. */
const MOST_VOXELS = 100_000;
const IDENTITY: Pose = { position: [0, 0, 0], orientation: [0, 0, 0, 1] };

/** Folds the flight's records into what RViz shows, and publishes all of it in the autopilot's frame at each snapshot. */
export class RosView {
  private readonly voxels = new OccupiedVoxels();
  private path: Path = [];
  private movers: Displayed["movers"] = [];
  private goal: Vec3 | undefined;
  private news = "";
  private ending: Displayed["status"] | undefined;
  private poseTime = NaN;
  private voxelsDue = -Infinity;

  constructor(
    private readonly display: Pick<Display, "show">,
    private readonly config: Config,
  ) {}

  add(record: LogRecord): void {
    switch (record.kind) {
      case "fusion":
        return this.voxels.apply(record.change);
      case "reset":
        this.path = this.movers = [];
        return this.voxels.clear();
      case "movers":
        this.movers = record.movers;
        return;
      case "replan":
        // A failed replan leaves the earlier plan in place.
        this.path = record.report.options[record.report.chosen ?? -1]?.path ?? this.path;
        return;
      case "status":
        if (record.status.phase !== "flying") this.path = [];
        return;
      case "goal":
        this.goal = record.position;
        return;
      case "text":
      case "warning":
        this.news = record.message;
        return;
      case "outcome": {
        const { outcome, reason } = record;
        const level = outcome === "reached" ? "ok" : "error";
        this.ending = { level, message: `${outcome}: ${reason}`, values: { outcome } };
      }
    }
  }

  publish({ time, vehicle, status: { isWell, message, values }, plan }: Snapshot): void {
    const { display, config, ending } = this;
    const map = plan?.map ?? IDENTITY;
    const place = (point: Vec3): Vec3 => transformPoint(map, point);
    const status: Displayed["status"] = {
      level: ending?.level ?? (isWell ? "ok" : "warning"),
      message: ending?.message ?? message,
      values: { ...values, news: this.news, ...ending?.values },
    };
    display.show("status", () => status);
    // An estimate that has stopped coming must not look fresh.
    if (vehicle && vehicle.time !== this.poseTime) display.show("pose", () => vehicle);
    this.poseTime = vehicle?.time ?? NaN;
    display.show("trajectory", () => plan?.trajectory ?? []);
    display.show("path", () => this.path.map(place));
    display.show("movers", () =>
      this.movers.map(({ id, position, velocity, halfSize }) => ({
        ...{ id, halfSize, orientation: map.orientation },
        position: place(position),
        velocity: rotate(map.orientation, velocity),
      })),
    );
    const goal = this.goal && place(this.goal);
    display.show("markers", () => ({
      vehicle: vehicle?.position,
      radius: config.vehicle.radius,
      goal,
      status,
    }));
    if (time < this.voxelsDue) return;
    this.voxelsDue = time + 1 / config.agent.ros.publish.voxelRate;
    display.show("voxels", () => this.voxels.centres(map, vehicle?.position ?? map.position, MOST_VOXELS));
  }
}
