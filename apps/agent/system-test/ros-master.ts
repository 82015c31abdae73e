import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { join } from "node:path";
import type { Rig } from "./rig.ts";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  server.close();
  return String(port);
}

/** Debian's rosmaster, and a way to start this folder's nodes under it. */
export async function startMaster(rig: Rig) {
  const port = await freePort();
  const master = `http://127.0.0.1:${port}`;
  // With a loopback ROS_IP, ROS binds loopback alone.
  const python = [
    "env",
    `ROS_MASTER_URI=${master}`,
    "ROS_IP=127.0.0.1",
    `ROS_HOME=${rig.folder}`,
    "/usr/bin/python3",
  ];
  rig.start([...python, "/usr/bin/rosmaster", "--core", "-p", port]);
  return { master, startNode: (file: string) => rig.start([...python, join(__dirname, file)]) };
}
