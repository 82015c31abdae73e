import { withAltitudeBand } from "@goshawk/navigator";
import { stateAt, trajectoryFromJerks } from "@goshawk/primitives";
import { checkProperty, vector } from "@goshawk/testing";
import fc from "fast-check";
import { Guidance } from "../src/flight/guidance.ts";
import { Helm } from "../src/flight/helm.ts";
import { Itinerary } from "../src/flight/itinerary.ts";
import { configWith } from "./support.ts";

const STILL = [0, 0, 0];
const HOVER = { position: [0, 0, 2], velocity: STILL, acceleration: STILL, yaw: 0 };
const POSE = { position: HOVER.position, orientation: [0, 0, 0, 1] };
const journal = { noteNavigator() {}, announce() {} };
const itinerary = () => new Itinerary({ waypoints: [[0.5, 0, 2]], passRadius: 0 });

function readingAt(time: number) {
  return { kind: "cloud", time, points: new Float32Array(new SharedArrayBuffer(28), 16, 3).fill(1) };
}

test("AGENT-9: a trajectory is flown exactly when all of it is inside the geofence", () => {
  const geofence = { min: [-1, -1, 1], max: [1, 1, 3] };
  const config = withAltitudeBand(configWith({ "agent.safety.geofence": geofence }), [HOVER.position]);
  const move = (by: number[]) => [1, -2, 1].flatMap((share) => by.map((metres) => share * metres));
  checkProperty(
    fc.noBias(fc.tuple(vector(-1.3, 1.3), vector(-1.1, 1.1))),
    ([turn, end], reach) => {
      const faults = [];
      let answer: () => void;
      const jerks = Float64Array.from([...move(turn), ...move(end.map((value, axis) => value - turn[axis]))]);
      let trajectory;
      const threads = {
        fusion: { run: ({ frame }, done) => done({ frameTime: frame.time, heading: 0 }) },
        plan: {
          run(job, done) {
            trajectory ??= trajectoryFromJerks(HOVER, job.time, 1, jerks);
            answer ??= () => done({ trajectory, isBlocked: false });
          },
        },
      };
      const onFault = (fault: string) => (faults.push(fault), guidance.stop(fault));
      const guidance = new Guidance({ config, threads, itinerary: itinerary(), journal, onFault }, HOVER);
      guidance.go();
      guidance.addFrame({ ...readingAt(0), pose: POSE });
      const { time } = guidance.update(performance.now() / 1e3);
      answer();

      const farthest = Math.max(...[...turn, ...end].map(Math.abs));
      if (Math.abs(farthest - 1) < 1e-3) return;
      const isInside = farthest < 1;
      reach("inside", isInside);
      reach("out and back", !isInside && end.every((value) => Math.abs(value) < 1));
      expect(faults).toEqual(isInside ? [] : ["geofence"]);
      expect(guidance.update(time + 9).position).toEqual(
        isInside ? stateAt(trajectory, Infinity).position : HOVER.position,
      );
    },
    { reach: { inside: 0.15, "out and back": 0.2 } },
  );
});

test("AGENT-10: once the estimate has jumped in flight, no frame reaches the map", () => {
  const step = fc.constantFrom("frame", "frame", "frame", "jump");
  const steps = fc.array(step, { minLength: 2, maxLength: 8 });
  checkProperty(
    fc.tuple(steps, steps),
    ([before, inFlight], reach) => {
      const fused = [];
      const fusion = { run: ({ frame }, done) => (fused.push(frame.time), done({ frameTime: frame.time })) };
      const parts = {
        config: configWith(),
        autopilot: { telemetry: { knownUntil: Infinity, poseAt: () => POSE } },
        camera: {},
        threads: { fusion, setUp() {} },
        itinerary: itinerary(),
        journal,
      };
      const helm = new Helm(parts, () => undefined);
      const take = (kind: string, time: number) =>
        kind === "jump"
          ? helm.takeJump({ shift: [0.4, 0, 0], turn: 0 })
          : parts.camera.onReading(readingAt(time));
      before.forEach((kind, index) => take(kind, index - 100));
      helm.steering.anchor = HOVER;
      helm.prepare();
      helm.go();
      inFlight.forEach(take);

      const jumpsAt = [...inFlight, "jump"].indexOf("jump");
      reach("a frame follows the jump", inFlight.lastIndexOf("frame") > jumpsAt);
      reach("a jump before the flight", before.includes("jump") && jumpsAt > 0);
      expect(fused).toEqual([...inFlight.keys()].slice(0, jumpsAt));
    },
    { reach: { "a frame follows the jump": 0.3, "a jump before the flight": 0.2 } },
  );
});
