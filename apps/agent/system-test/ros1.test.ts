// Needs Debian's python3-rosmaster, -rospy, -sensor-msgs and -geometry-msgs.
import { parameterFlags, SIMULATED, withRig } from "./rig.ts";
import { startMaster } from "./ros-master.ts";

test("it flies on depth from rospy under a real master, to RViz goals that change in flight", () =>
  withRig(async (rig) => {
    const { master, startNode } = await startMaster(rig);
    const camera = startNode("open-sky.py");
    await camera.until("the publishers", () => camera.text.includes("publishing"));
    const server = await rig.serve([
      ...[
        "--world",
        rig.world([]),
        "--start",
        "0,0,20",
        "--goal",
        "5,-4,20",
        "--mavlink-port",
        "0",
        "--hand-over",
        "0",
      ],
      ...[...parameterFlags("px4"), "--odometry-frame", "body"],
    ]);
    const agent = rig.agent([
      ...[
        "run",
        "--mavlink",
        server.mavlink,
        "--camera-url",
        master,
        "--goal-topic",
        "/move_base_simple/goal",
      ],
      ...["--limits", "3,4,8", "--set", "agent.ros.nan=free", ...SIMULATED],
    ]);
    await agent.line({ phase: "flying" });
    // The goals keep the height at which the vehicle settled, which is within 0.1 m of 20.
    rig.write("goal", "map 40 0");
    await agent.until("the first goal", () => /going to 40,0,(19\.9|20"|20\.0)/.test(agent.text));
    rig.write("goal", "base_link 1 1");
    await agent.until("a refusal", () => agent.text.includes("goal refused"));
    rig.write("goal", "map 5 -4");
    await agent.until("the arrival", () => /reached 5,-4,(19\.9|20"|20\.0)/.test(agent.text));
    expect(agent.where({ phase: "handingOver" })).toEqual([]);
    agent.child.kill("SIGINT");
    expect(await agent.ending()).toBe(0);
    expect(await server.finish()).toMatchObject({ outcome: "reached", finalMode: "AUTO.LOITER" });
  }));
