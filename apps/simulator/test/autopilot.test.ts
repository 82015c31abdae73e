import { norm, rotate, yawOf } from "@goshawk/geometry";
import { createMessage, EventMessage, readTlog, Telemetry } from "@goshawk/mavlink";
import { common, MavLinkProtocolV2, minimal } from "node-mavlink";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { bench } from "./autopilot-bench.ts";
import { folder } from "./program.ts";

const [TAKE_OFF, SET_MODE, ARM, SET_INTERVAL] = [22, 176, 400, 511];
const [ACCEPTED, REJECTED, FAILED] = [0, 1, 4];
const still = () => ({});
/** North, at 1 m/s² up to 3 m/s. */
const northward = (t: number) => (t < 3 ? { x: t ** 2 / 2, vx: t, afx: 1 } : { x: 3 * t - 4.5, vx: 3 });

function inControl(autopilot: "px4" | "ardupilot", options = {}) {
  const vehicle = bench(autopilot, options);
  vehicle.setpoint({});
  vehicle.command(SET_MODE, 1, autopilot === "px4" ? 6 : 4);
  return vehicle;
}

describe.each(["px4", "ardupilot"] as const)("%s", (autopilot) => {
  test("flies to north-east-down setpoints and reports in the same frame", () => {
    const { body, fly, command, all } = inControl(autopilot);
    command(SET_INTERVAL, common.LocalPositionNed.MSG_ID, 20_000);
    command(SET_INTERVAL, common.Attitude.MSG_ID, 20_000);
    fly(10, () => ({ x: 1, y: 2, z: -3, yaw: 0.5 }));
    expect(body.state.position).toEqual([2, 1, 3].map((metres) => expect.closeTo(metres, 1)));
    expect(yawOf(body.state.orientation)).toBeCloseTo(Math.PI / 2 - 0.5, 2);
    expect(all(common.LocalPositionNed).at(-1).y).toBeCloseTo(2, 1);
    expect(all(common.LocalPositionNed).length).toBeCloseTo(500, -1);
    expect(all(common.Attitude).at(-1).yaw).toBeCloseTo(0.5, 2);
  });

  test("ignores setpoints outside the external mode, and those for another vehicle", () => {
    const piloted = bench(autopilot);
    const other = inControl(autopilot);
    piloted.fly(0.9, () => ({ x: 5 }));
    other.fly(0.9, () => ({ x: 5, targetSystem: 2 }));
    for (const { body } of [piloted, other]) expect(body.state.position[1]).toBeCloseTo(0, 3);
  });

  test("refuses to arm before it has a position, and tells a ground station why", () => {
    const { command, all, tell, fly } = bench(autopilot, { height: 0 });
    const texts = () => all(common.StatusText).map(({ text }) => text);
    expect(command(ARM, 1)).toBe(autopilot === "px4" ? REJECTED : FAILED);
    expect(texts().length).toBe(autopilot === "px4" ? 0 : 1);
    tell(createMessage(minimal.Heartbeat, { type: minimal.MavType.GCS }));
    command(ARM, 1);
    expect(texts().at(-1)).toMatch(/position/i);
    fly(2.1);
    expect(command(ARM, 1)).toBe(ACCEPTED);
  });

  test("lands and disarms", () => {
    const { command, fly, body, all } = bench(autopilot);
    command(SET_MODE, 1, ...(autopilot === "px4" ? [4, 6] : [9]));
    fly(6);
    expect(body.state.position[2]).toBe(0);
    expect(all(minimal.Heartbeat).at(-1).baseMode & 128).toBe(0);
  });

  test("answers TIMESYNC on its own clock", () => {
    const { fly, tell, all } = bench(autopilot);
    fly(1);
    tell(createMessage(common.TimeSync, { tc1: 0n, ts1: 77n }));
    expect(all(common.TimeSync).at(-1)).toMatchObject({ ts1: 77n, tc1: 1_000_000_000n });
  });
});

describe("px4", () => {
  test("enters OFFBOARD only while sound setpoints stream", () => {
    const { command, setpoint, fly, all } = bench("px4");
    const nothingFinite = Object.fromEntries(
      "x y z vx vy vz afx afy afz".split(" ").map((name) => [name, NaN]),
    );
    for (const unsound of [{ coordinateFrame: 7 }, { typeMask: 2048 + 512 }, nothingFinite])
      setpoint(unsound);
    expect(command(SET_MODE, 1, 6)).toBe(REJECTED);
    setpoint({});
    expect(command(SET_MODE, 1, 6)).toBe(ACCEPTED);
    fly(0.01);
    expect(all(minimal.Heartbeat).at(-1).customMode).toBe(393_216);
  });

  test.each([
    [[], 1, 196_608],
    [["COM_OF_LOSS_T=0.5", "COM_OBL_RC_ACT=5"], 0.5, 50_593_792],
  ])("with %j, leaves OFFBOARD %d s after the last setpoint", (parameters, timeout, customMode) => {
    const { fly, all, body } = inControl("px4", { parameters });
    fly(4, northward);
    fly(timeout - 0.05);
    expect(all(minimal.Heartbeat).at(-1).customMode).toBe(393_216);
    fly(0.1);
    expect(all(minimal.Heartbeat).at(-1).customMode).toBe(customMode);
    fly(6);
    expect(norm(body.state.velocity)).toBeLessThan(0.05);
  });

  test("gives an onboard computer its reasons, in events that the agent can read", () => {
    const { firmware, command, fly, all } = bench("px4", { height: 0 });
    const telemetry = new Telemetry(0.25);
    const report = () => {
      for (const event of all(EventMessage)) {
        const bytes = new MavLinkProtocolV2(1, 1).serialize(event, 0);
        const tlog = join(folder, "event.tlog");
        writeFileSync(tlog, Buffer.concat([Buffer.alloc(8), bytes]));
        for (const { message } of readTlog(tlog)) telemetry.receive(message, firmware.time);
      }
      return { ...telemetry.armingReport, modes: [...telemetry.armingReport.modes].sort() };
    };
    fly(4.1, still);
    expect(report()).toEqual({
      modes: ["external", "hold", "land", "position"],
      hasTransmitter: true,
      objections: [],
    });
    firmware.conditions = {
      hasTransmitter: false,
      isThrottleLow: false,
      hasGlobalPosition: false,
      isCompassSound: false,
    };
    expect([command(SET_MODE, 1, 6), command(ARM, 1)]).toEqual([ACCEPTED, REJECTED]);
    expect(report()).toEqual({
      modes: ["external", "land"],
      hasTransmitter: false,
      objections: [expect.stringContaining("compass")],
    });
  });

  test("MPC_XY_VEL_MAX caps the speed", () => {
    const { fly, body } = inControl("px4", { parameters: ["MPC_XY_VEL_MAX=2"] });
    fly(16, northward);
    expect(body.state.velocity[1]).toBeCloseTo(2, 1);
  });

  test("takes off on setpoints", () => {
    const { fly, command, body } = bench("px4", { height: 0 });
    fly(2.1, still);
    expect([command(SET_MODE, 1, 6), command(ARM, 1)]).toEqual([ACCEPTED, ACCEPTED]);
    fly(6, still);
    expect(body.state.position[2]).toBeCloseTo(2, 1);
  });

  test.each(["ned", "body"])("ODOMETRY gives its velocity in the frame %s, and counts resets", (frame) => {
    const { fly, all, firmware } = inControl("px4", { frame });
    fly(8, (time) => ({ ...northward(time), yaw: 1 }));
    firmware.jumpEstimate([1, 0, 0]);
    fly(0.04);
    const { q, vx, vy, vz, y, childFrameId, resetCounter } = all(common.Odometry).at(-1);
    const velocity = frame === "body" ? rotate([q[1], q[2], q[3], q[0]], [vx, vy, vz]) : [vx, vy, vz];
    expect(velocity).toEqual([3, 0, 0].map((speed) => expect.closeTo(speed, 1)));
    expect([childFrameId, resetCounter, y]).toEqual([frame === "body" ? 12 : 1, 1, expect.closeTo(1, 1)]);
  });

  test("sends integer parameters bytewise, and ignores commands under its own ids", () => {
    const { tell, all } = bench("px4", { parameters: ["COM_OBL_RC_ACT=5"] });
    tell(createMessage(common.ParamRequestRead, { paramId: "COM_OBL_RC_ACT", paramIndex: -1 }));
    expect(all(common.ParamValue)[0].paramValue).toBe(5 * 2 ** -149);
    tell(createMessage(common.CommandLong, { command: ARM }), 1);
    expect(all(common.CommandAck)).toEqual([]);
  });
});

describe("ardupilot", () => {
  function takingOff() {
    const vehicle = bench("ardupilot", { height: 0 });
    vehicle.fly(2.1);
    expect(vehicle.command(TAKE_OFF, 0, 0, 0, 0, 0, 0, 2)).toBe(FAILED);
    vehicle.command(SET_MODE, 1, 4);
    vehicle.command(ARM, 1);
    expect(vehicle.command(TAKE_OFF, 0, 0, 0, 0, 0, 0, 2)).toBe(ACCEPTED);
    return vehicle;
  }

  test("lifts off 3.7 s after the command, and climbs to its height", () => {
    const { fly, body, firmware } = takingOff();
    fly(3.6);
    expect(body.isLanded).toBe(true);
    fly(6);
    expect(body.state.position[2]).toBeCloseTo(2, 1);
    expect(firmware.footing).toBe("air");
  });

  test("a setpoint before lift-off leaves it on the ground until it disarms", () => {
    const { fly, body, firmware } = takingOff();
    fly(11, still);
    expect([body.state.position[2], firmware.isArmed]).toEqual([0, false]);
  });

  test("shows the names and units of 4.7, and not the old ones", () => {
    const { tell, all } = bench("ardupilot", { parameters: ["WP_ACC=7"], isRenamed: true });
    for (const paramId of ["WPNAV_ACCEL", "WP_ACC", "ATC_ANGLE_MAX"])
      tell(createMessage(common.ParamRequestRead, { paramId, paramIndex: -1 }));
    expect(all(common.ParamValue)).toMatchObject([
      { paramId: "WP_ACC", paramValue: 7 },
      { paramId: "ATC_ANGLE_MAX", paramValue: 30 },
    ]);
  });

  test("streams no state unasked, and has no ODOMETRY", () => {
    const { fly, all, command } = bench("ardupilot");
    fly(3.5);
    expect([all(minimal.Heartbeat).length, all(common.LocalPositionNed).length]).toEqual([4, 0]);
    expect(command(SET_INTERVAL, common.Odometry.MSG_ID, 20_000)).toBe(FAILED);
  });

  test.each([
    [[], 11.7],
    [["WPNAV_ACCEL=700", "GUID_TIMEOUT=0.5"], 4.9],
    [["WPNAV_ACCEL=700", "PSC_JERK_XY=20", "GUID_TIMEOUT=0.2"], 2.2],
  ])(
    "with %j it flies on about %d m after the last setpoint, as SITL did, then backwards",
    (parameters, metres) => {
      const { fly, body, firmware } = inControl("ardupilot", { parameters });
      fly(8, northward);
      const from = body.state.position[1];
      while (body.state.velocity[1] > -0.01 && firmware.time < 30) fly(0.02);
      expect(Math.abs((body.state.position[1] - from) / metres - 1)).toBeLessThan(0.2);
      expect([firmware.mode.name, firmware.time < 30]).toEqual(["GUIDED", true]);
    },
  );

  test.each([{ typeMask: 2048 + 56 }, { typeMask: 2048 + 512 }, { coordinateFrame: 3 }, { vx: NaN }])(
    "a setpoint with %j stops it",
    (fields) => {
      const { fly, body } = inControl("ardupilot");
      fly(4, northward);
      fly(6, (time) => ({ ...northward(4 + time), ...fields }));
      expect(norm(body.state.velocity)).toBeLessThan(0.1);
    },
  );
});
