import type { Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { checkSensor } from "@goshawk/sensors";
import { toSdf, type World } from "@goshawk/world";
import { printWarning } from "../command-line/console.ts";
import { floorBelow } from "../flight/clearance.ts";
import { spreadOf, type Ending } from "../flight/summary.ts";
import { parseOrigin } from "../mission/flags.ts";
import { FlightTables } from "../results/flight-tables.ts";
import { ResultFolder } from "../results/result-folder.ts";
import { flightLayers, missionFlags, parseSeed, worldSource } from "../scenario/flags.ts";
import { configIn, isGenerated, openWorld } from "../scenario/scenario.ts";
import { parseFault, type Fault } from "./faults.ts";
import { cameraFormatOf, parametersOf, type ServeFlags } from "./flags.ts";
import { startRig, type RigOptions } from "./rig.ts";
import { GroundTruth } from "./ground-truth.ts";

const DEFAULT_PORTS = { udp: 14_580, tcp: 5760 };
/** The longest delay of a timer, s. */
const MAX_TIMEOUT = 2e6;

export async function serve(flags: ServeFlags): Promise<void> {
  const seed = parseSeed("--seed", flags.seed);
  const layers = flightLayers(flags);
  const given = missionFlags(flags);
  const faults = (flags.fault ?? []).map(parseFault);
  const source = worldSource(flags.world, flags);
  const opened = openWorld(source, seed, printWarning);
  const { world } = opened;
  const config = configIn(opened, layers);
  const vehicle = vehicleOptions(flags, world, given.start ?? opened.start, faults);
  checkSensor(world, config);
  const { cameraPort: port, topic, bridgeEncoding: encoding, rosMaster: master } = flags;
  const format = cameraFormatOf(flags, config);
  const options = {
    source,
    seed,
    config,
    faults,
    vehicle,
    realTimeFactor: flags.realTimeFactor,
    camera: { port, topic, format, encoding, master },
  };
  const folder = flags.out === undefined ? undefined : new ResultFolder(flags.out);
  try {
    if (isGenerated(source.world)) folder?.add("world.sdf", toSdf(world));
    const floor = "floor" in vehicle ? vehicle.floor : 0;
    const rules = { goal: given.goal ?? opened.goal, radius: config.vehicle.radius, floor };
    const tables = folder && new FlightTables(folder.draft);
    const summary = await play(options, new GroundTruth(world, rules, tables), given.timeout);
    tables?.flush();
    folder?.publish({ ...summary, world: source.world, settings: config }, [source.world]);
    print({ event: "finished", ...summary });
    process.exitCode = summary.outcome === "reached" ? 0 : 1;
  } finally {
    folder?.discard();
  }
}

async function play(options: RigOptions, truth: GroundTruth, timeout = MAX_TIMEOUT): Promise<Ending> {
  let finish: (outcome: Ending["outcome"]) => void = () => undefined;
  const finished = new Promise<Ending["outcome"]>((resolve) => (finish = resolve));
  // Not once: npm passes Ctrl-C on, so one press can arrive twice.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => finish("stalled"));
  const rig = await startRig(options, {
    announce: print,
    actorsStart: () => truth.startedAt,
    onMoment(moment) {
      truth.observe(moment);
      if (truth.collision) finish("collided");
    },
  });
  const { topic } = options.camera;
  print({ event: "listening", mavlink: rig.vehicle.url, camera: rig.cameraUrl, topic, origin: [0, 0, 0] });
  const timer = setTimeout(
    finish,
    1e3 * Math.min(timeout / (options.realTimeFactor ?? 1), MAX_TIMEOUT),
    "timeout",
  );
  const outcome = await finished;
  clearTimeout(timer);
  await rig.close();
  if (truth.collision) print({ event: "collided", reason: truth.collision.reason });
  const cause = outcome === "timeout" ? `${timeout} s passed (--timeout)` : "interrupted";
  const summary = {
    formatVersion: 1,
    ...(truth.verdict ?? { outcome, reason: `${cause}: ${truth.whereabouts}` }),
    ...truth.measures,
    // Planning happens in the agent, which measures it.
    replanMs: spreadOf([]),
    fusionMs: spreadOf([]),
    setpointGapMs: spreadOf(rig.vehicle.setpointGapsMs),
  };
  return summary;
}

function vehicleOptions(
  flags: ServeFlags,
  world: World,
  start: Vec3 | undefined,
  faults: readonly Fault[],
): RigOptions["vehicle"] {
  const { follow, systemId, autopilot, odometryFrame, bootTime, handOver } = flags;
  if (follow !== undefined) {
    const foreign = faults.find(({ kind }) => kind !== "depth-stop" && kind !== "camera-drop");
    if (foreign)
      throw new InputError(`--fault ${foreign.kind} cannot be done to an autopilot that is only followed`);
    return { follow, systemId };
  }
  if (start === undefined) throw new InputError(`${flags.world}: a world file needs --start`);
  const transport = flags.transport ?? (autopilot === "px4" ? "udp" : "tcp");
  return {
    parameters: parametersOf(flags, false),
    transport,
    port: flags.mavlinkPort ?? DEFAULT_PORTS[transport],
    odometryFrame,
    origin: parseOrigin(flags.origin),
    bootTime,
    handOverAt: handOver ?? Infinity,
    ...(handOver === undefined
      ? { start: [start[0], start[1], 0], floor: 0 }
      : { start, floor: floorBelow(start, world) }),
  };
}

function print(event: object): void {
  console.log(JSON.stringify(event));
}
