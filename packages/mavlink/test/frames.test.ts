import { distance, quaternionFromEuler, rotate, wrapAngle, yawOf } from "@goshawk/geometry";
import { checkProperty, real, vector } from "@goshawk/testing";
import fc from "fast-check";
import { MavLinkProtocolV2 } from "node-mavlink";
import { swapAttitude, swapVector, swapYaw } from "../src/frames.ts";
import { encodeTarget } from "../src/setpoint.ts";

test("MAVLINK-2: a point on the body lands on the same place in both conventions", () => {
  checkProperty(
    fc.tuple(real(-3.1, 3.1), real(-1.5, 1.5), real(-3.1, 3.1), vector(-5, 5)),
    ([roll, pitch, heading, [forward, left, up]], reach) => {
      const ned = quaternionFromEuler(roll, pitch, heading);
      const enu = swapAttitude(ned);
      const [north, east, down] = rotate(ned, [forward, -left, -up]);
      expect(distance(rotate(enu, [forward, left, up]), [east, north, -down])).toBeLessThan(1e-9);
      expect(swapVector([north, east, down])).toEqual([east, north, -down]);
      expect(wrapAngle(yawOf(enu) - swapYaw(heading))).toBeCloseTo(0, 9);
      swapAttitude(enu).forEach((value, index) => expect(value).toBeCloseTo(ned[index], 12));
      reach("steeply tilted", Math.abs(roll) > 0.5 && Math.abs(pitch) > 0.5);
    },
    { reach: { "steeply tilted": 0.3 } },
  );
});

test("MAVLINK-3: a setpoint's bytes hold its finite numbers in NED, or it is not sent", () => {
  const poison = fc.option(fc.tuple(fc.nat(9), fc.constantFrom(NaN, Infinity, -Infinity, 1e39)), { freq: 2 });
  checkProperty(
    fc.tuple(fc.array(real(-3, 3), { minLength: 10, maxLength: 10 }), poison),
    ([sound, flaw], reach) => {
      const [x, y, z, vx, vy, vz, ax, ay, az, yaw] = flaw ? sound.with(flaw[0], flaw[1]) : sound;
      const target = { position: [x, y, z], velocity: [vx, vy, vz], acceleration: [ax, ay, az], yaw };
      const message = encodeTarget(target, { systemId: 4, componentId: 1 }, 12.5);
      reach(flaw ? "poisoned" : "sound");
      if (flaw) return expect(message).toBeUndefined();
      const payload = new MavLinkProtocolV2().serialize(message!, 0).subarray(10);
      [y, x, -z, vy, vx, -vz, ay, ax, -az].forEach((value, index) => {
        expect(payload.readFloatLE(4 + 4 * index)).toBeCloseTo(value, 5);
      });
      expect(Math.sin(payload.readFloatLE(40))).toBeCloseTo(Math.cos(yaw), 5);
      expect(Math.cos(payload.readFloatLE(40))).toBeCloseTo(Math.sin(yaw), 5);
      expect([payload.readUInt32LE(0), payload.readUInt16LE(48), ...payload.subarray(50, 53)]).toEqual([
        12_500, 2048, 4, 1, 1,
      ]);
    },
    { reach: { poisoned: 0.25, sound: 0.25 } },
  );
});
