import { withAltitudeBand } from "@goshawk/navigator";
import { stateAt, trajectoryFromJerks } from "@goshawk/primitives";
import { checkProperty, vector } from "@goshawk/testing";
import fc from "fast-check";
import { Guidance } from "../src/flight/guidance.ts";
import { configWith, sequenceOf } from "./support.ts";

const STILL = [0, 0, 0];
const HOVER = { position: [0, 0, 2], velocity: STILL, acceleration: STILL, yaw: 0 };
const POSE = { position: HOVER.position, orientation: [0, 0, 0, 1] };
const journal = { noteNavigator() {}, announce() {}, metrics: { addSetpoint() {} } };
const waypoints = () => sequenceOf([0.5, 0, 2]);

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
      const clock = { time: 0, now: () => clock.time };
      const parts = { config, firmware: "px4", clock, threads, waypoints: waypoints(), journal, onFault };
      const guidance = new Guidance(parts, HOVER);
      guidance.go();
      guidance.addFrame({ ...readingAt(0), pose: POSE });
      guidance.update();
      answer();

      const farthest = Math.max(...[...turn, ...end].map(Math.abs));
      if (Math.abs(farthest - 1) < 1e-3) return;
      const isInside = farthest < 1;
      reach("inside", isInside);
      reach("out and back", !isInside && end.every((value) => Math.abs(value) < 1));
      expect(faults).toEqual(isInside ? [] : ["geofence"]);
      clock.time = 9;
      expect(guidance.update().position).toEqual(
        isInside ? stateAt(trajectory, Infinity).position : HOVER.position,
      );
    },
    { reach: { inside: 0.15, "out and back": 0.2 } },
  );
});
