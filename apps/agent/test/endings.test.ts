import { AutopilotError, RefusalError } from "@goshawk/mavlink";
import { handOver } from "../src/flight/manoeuvres.ts";
import { checkEndings } from "../src/preflight/endings.ts";
import { readFence } from "../src/preflight/fence.ts";
import { planHeadingReset } from "../src/preflight/heading-reset.ts";
import { checkGoals, checkTakeOff } from "../src/preflight/mission-checks.ts";
import { configWith } from "./support.ts";

const ADVISED = { COM_OBL_RC_ACT: 5, COM_RC_OVERRIDE: 3 };

function report(hasGps: boolean, hasTransmitter: boolean, objections: string[] = []) {
  const modes = ["land", ...(hasGps ? ["hold"] : []), ...(hasTransmitter ? ["position"] : [])];
  return { modes, hasTransmitter, objections };
}

test("as the set-up page has it, every ending is in order", () => {
  expect(checkEndings(ADVISED, report(true, true)).map(({ level }) => level)).toEqual(["ok", "ok", "ok"]);
});

test.each([
  [{ COM_OBL_RC_ACT: 0 }, report(true, false), "error", /there is none, so it crashes.*COM_OBL_RC_ACT to 5/],
  [{ COM_OBL_RC_ACT: 2 }, report(true, false), "error", /crashes.*COM_OBL_RC_ACT to 5/],
  [{ COM_OBL_RC_ACT: 0 }, report(true, true), "warning", /low throttle.*COM_OBL_RC_ACT to 5/],
  [{ COM_OBL_RC_ACT: 0 }, undefined, "warning", /with no transmitter it crashes.*COM_OBL_RC_ACT to 5/],
  [{ COM_OBL_RC_ACT: 3 }, report(true, true), "warning", /home blind/],
  [{ COM_OBL_RC_ACT: 7 }, report(true, true), "error", /motors stop/],
  [{ COM_RC_OVERRIDE: 1 }, report(true, true), "warning", /does not take over.*COM_RC_OVERRIDE to 3/],
  [
    { COM_RC_OVERRIDE: undefined, MAN_OVERRIDE_SPD: -1 },
    report(true, true),
    "warning",
    /MAN_OVERRIDE_SPD to 1/,
  ],
  [{ COM_RC_OVERRIDE: undefined, MAN_OVERRIDE_SPD: 1 }, report(true, true), "ok", /sticks takes over/],
  [{}, report(false, true), "note", /ends in Position.*throttle centred/],
  [{}, report(false, true), "note", /if the agent dies, the vehicle lands/],
  [{}, report(false, false), "note", /ends with a landing/],
  [{}, undefined, "note", /Hold, else Position, else Land/],
])("%j with %j is a %s: %s", (parameters, found, level, words) => {
  const lines = checkEndings({ ...ADVISED, ...parameters }, found).map((finding) => [
    finding.level,
    `${finding.message} ${finding.remedy}`,
  ]);
  expect(lines).toContainEqual([level, expect.stringMatching(words)]);
});

test.each([
  ["px4", [], ["hold"]],
  ["px4", ["refused"], ["hold", "position"]],
  ["px4", ["refused", "refused"], ["hold", "position", "land"]],
  ["px4", ["lost"], ["hold", "hold"]],
  ["ardupilot", ["refused"], ["hold", "land"]],
])("%s, with requests that are %j, is asked for %j", async (firmware, fates, expected) => {
  const asked = [];
  const telemetry = { heartbeat: { firmware, mode: "external" } };
  const setMode = async (mode: string) => {
    const fate = fates[asked.push(mode) - 1];
    if (fate) throw fate === "refused" ? new RefusalError(fate) : new AutopilotError(fate);
    telemetry.heartbeat.mode = mode;
  };
  await handOver({ telemetry, setMode }, () => undefined, new AbortController().signal);
  expect(asked).toEqual(expected);
});

test.each([
  ["still has neither GPS nor a transmitter", report(false, false), "land"],
  ["has found GPS since", report(true, false), "hold"],
  ["does not answer", undefined, "hold"],
])("a PX4 that %s is first asked for the best mode that it may have", async (_, fresh, expected) => {
  const telemetry = { heartbeat: { firmware: "px4", mode: "external" }, armingReport: report(false, false) };
  const runChecks = async () =>
    (telemetry.armingReport = fresh ?? (await Promise.reject(new AutopilotError("lost"))));
  const setMode = async (mode: string) => (telemetry.heartbeat.mode = mode);
  await handOver({ telemetry, runChecks, setMode }, () => undefined, new AbortController().signal);
  expect(telemetry.heartbeat.mode).toBe(expected);
});

describe("the autopilot's fence", () => {
  const COPTER = { FENCE_TYPE: 3, FENCE_RADIUS: 20, FENCE_ALT_MAX: 4, FENCE_ALT_MIN: 3 };

  test.each([
    [COPTER, [28, 0, 2], undefined],
    [COPTER, [29.8, 0, 2], /FENCE_RADIUS 20 m/],
    [COPTER, [10, 0, 4.8], /FENCE_ALT_MAX 4 m/],
    [{ ...COPTER, FENCE_TYPE: 8 }, [90, 0, 2], /FENCE_ALT_MIN 3 m/],
    [{ GF_MAX_HOR_DIST: 15, GF_MAX_VER_DIST: 0 }, [10, 16, 50], /GF_MAX_HOR_DIST 15 m/],
    [{ GF_MAX_HOR_DIST: 0, GF_MAX_VER_DIST: 0 }, [900, 0, 50], undefined],
  ])("of %j, for a goal at %j: %s", (parameters, goal, words) => {
    const { fence } = readFence(parameters, [10, 0, 1]);
    expect(
      checkGoals(
        { ...configWith(), autopilotFence: fence },
        { start: [10, 0, 2], waypoints: [{ position: goal }] },
      ),
    ).toMatchObject(words ? [{ level: "error", message: expect.stringMatching(words) }] : []);
  });

  test("is a warning where home is not known", () => {
    expect(readFence(COPTER, undefined)).toMatchObject({ findings: [{ level: "warning" }] });
  });
});

test("a take-off that would end too near the ground is refused, and the remedy mends it", () => {
  const onGround = { state: { position: [0, 0, 0] }, footing: "ground" };
  const at = (height: number) => configWith({ "agent.takeOffHeight": height, "vehicle.margin": 0.4 });
  expect(checkTakeOff(at(0.8), onGround)).toMatchObject([
    { level: "error", remedy: "Set --takeoff-height to 0.9 or more." },
  ]);
  expect(checkTakeOff(at(0.9), onGround)).toEqual([]);
  expect(
    checkTakeOff(at(2), { ...onGround, armingReport: report(true, true, ["the kill switch is on"]) }),
  ).toMatchObject([{ level: "warning", message: "PX4 may refuse to arm: the kill switch is on" }]);
});

test.each([
  [{}, {}, 2, /raised from 1.5 to 2 m/],
  [{}, { hasTakeOffHeight: true }, 1.5, /set --takeoff-height to 2/],
  [{}, { goals: [[9, 0, 1]] }, 1.5, /set --takeoff-height to 2/],
  [{ "planner.altitude": [1, 1.8] }, {}, 1.5, /set --takeoff-height to 2/],
  [{}, { arm: false }, 1.5, /Climb above 2 m once/],
  [{ "agent.takeOffHeight": 3 }, { hasTakeOffHeight: true }, 3, /^$/],
])("with %j and %j, PX4 climbs to %f m for its heading reset", (settings, asked, height, words) => {
  const options = { arm: true, hasTakeOffHeight: false, goals: [[9, 0, 1.5]], ...asked };
  const onGround = { state: { position: [0, 0, 0.4] }, footing: "ground" };
  const { config, findings } = planHeadingReset(configWith(settings), options, onGround);
  expect(config.agent.takeOffHeight).toBe(height);
  expect(findings.map(({ message, remedy }) => `${message} ${remedy}`).join()).toMatch(words);
});
