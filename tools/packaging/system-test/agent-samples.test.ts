import { join } from "node:path";
import { parameterFlags, SIMULATED, withRig } from "../../../apps/agent/system-test/rig.ts";
import { expectJsonLike, SAMPLES } from "../test/samples.ts";

test("the agent flies the stored mission, and its summary has what the sample holds", () =>
  withRig(async (rig) => {
    const config = ["--config", join(SAMPLES, "goshawk.yaml")];
    const scene = ["--world", join(SAMPLES, "post.world"), "--start", "0,0,1", "--goal", "2,-0.5,1.2"];
    const autopilot = ["--autopilot", "px4", "--mavlink-port", "0", ...parameterFlags("px4")];
    const { links, finish } = await rig.serve([...config, ...scene, ...autopilot]);
    const mission = ["--mission", join(SAMPLES, "mission.yaml"), "--arm", "--takeoff-height", "1"];
    await rig.agent(["run", ...config, ...links, ...SIMULATED, ...mission, "--out", "flight"]).ending();
    expect(JSON.parse(rig.read("flight/summary.json"))).toMatchObject({ outcome: "reached" });
    expect(await finish()).toMatchObject({ outcome: "reached" });
    expectJsonLike("agent/summary.json", join(rig.folder, "flight/summary.json"));
  }));
