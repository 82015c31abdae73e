import { distance, norm, wrapAngle, yawOf } from "@goshawk/geometry";
import { common } from "node-mavlink";
import { join } from "node:path";
import { swapVector, swapYaw } from "../src/frames.ts";
import { readTlog, Telemetry } from "../src/index.ts";
import { encodeTarget } from "../src/setpoint.ts";

const shared = process.env.GOSHAWK_SHARED;

if (shared === undefined) {
  test.todo("the recording of a real ArduCopter is read only when GOSHAWK_SHARED names its folder");
} else {
  const packets = [...readTlog(join(shared, "arducopter-guided.tlog"))];
  const ofType = (type) => packets.filter(({ message }) => message instanceof type);

  test("every packet of the recording is read, in both directions", () => {
    expect(packets).toHaveLength(13_724);
    expect(ofType(common.LocalPositionNed)).toHaveLength(4280);
    expect(new Set(packets.map(({ systemId, componentId }) => `${systemId}/${componentId}`))).toEqual(
      new Set(["1/1", "1/191"]),
    );
    expect(packets.at(-1)!.time - packets[0].time).toBeCloseTo(125, -1);
  });

  test("telemetry follows the flight: its modes, its path, and no jump", () => {
    const telemetry = new Telemetry(0.25);
    const [modes, jumps, errors, headings, ages] = [new Set(), [], [], [], []];
    telemetry.listen({
      onHeartbeat: ({ firmware, modeName, isArmed }) => modes.add(`${firmware} ${modeName} ${isArmed}`),
      onJump: (jump) => jumps.push(jump),
    });
    // The recording companion's clock, as its first TIMESYNC shows it.
    const [first] = ofType(common.TimeSync);
    const toLocal = Number(first.message.ts1) / 1e9 - first.time;
    for (const { time, componentId, message } of packets) {
      if (componentId === 1) telemetry.receive(message, time + toLocal);
      else if (message instanceof common.TimeSync) telemetry.askTime(Number(message.ts1) / 1e9);
      else if (message instanceof common.SetPositionTargetLocalNed) {
        const state = telemetry.state!;
        errors.push(distance(state.position, swapVector([message.x, message.y, message.z])));
        ages.push(time + toLocal - state.time);
        if (norm(state.velocity) < 3.5)
          headings.push(Math.abs(wrapAngle(yawOf(state.orientation) - swapYaw(message.yaw))));
      }
    }
    const middle = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];
    expect([...modes]).toEqual(
      ["mode 0 false", "GUIDED false", "GUIDED true", "BRAKE true", "LAND true", "LAND false"].map(
        (mode) => `ardupilot ${mode}`,
      ),
    );
    expect(jumps).toEqual([]);
    // With stock parameters it strayed 11.9 m from a 5 m/s curve.
    expect(Math.max(...errors)).toBeCloseTo(11.9, 0);
    expect(middle(errors)).toBeLessThan(0.25);
    expect(middle(headings)).toBeLessThan(0.1);
    expect(Math.abs(middle(ages))).toBeLessThan(0.1);
  });

  test("our setpoints are, field for field, those that the real autopilot followed", () => {
    const { message } = ofType(common.SetPositionTargetLocalNed)[1500];
    const { x, y, z, vx, vy, vz, afx, afy, afz, yaw, timeBootMs } = message;
    const target = {
      position: [y, x, -z],
      velocity: [vy, vx, -vz],
      acceleration: [afy, afx, -afz],
      yaw: Math.PI / 2 - yaw,
    };
    const ours = encodeTarget(target, { systemId: 1, componentId: 1 }, timeBootMs / 1e3);
    expect({ ...ours }).toEqual({ ...message, yaw: expect.closeTo(yaw, 6) });
  });
}
