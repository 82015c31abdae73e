import type { RosNode } from "@foxglove/ros1";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { connect, isIPv6 } from "node:net";

const MASTER_TIMEOUT = 3;

/** Starts a node that binds and advertises `address` alone. */
export async function startNode(
  master: string,
  address: string,
  role: "subscriber" | "publisher",
): Promise<RosNode> {
  // These take 20 MB in each thread, which a user of ROS 2 is spared.
  const { RosNode } = await import("@foxglove/ros1");
  const { TcpServerNode, TcpSocketNode } = await import("@foxglove/ros1/nodejs");
  const { HttpServerNodejs } = await import("@foxglove/xmlrpc/nodejs");

  /** The library would listen on every interface. */
  class OneAddressServer extends HttpServerNodejs {
    override listen(port?: number): Promise<void> {
      return super.listen(port ?? 0, address);
    }
  }

  const node = new RosNode({
    // The master shuts down a node whose name is taken by a newcomer.
    name: `/goshawk_${randomUUID().slice(0, 8)}`,
    hostname: isIPv6(address) ? `[${address}]` : address,
    pid: process.pid,
    rosMasterUri: master,
    httpServer: new OneAddressServer(),
    tcpSocketCreate: TcpSocketNode.Create,
    tcpServer: role === "publisher" ? await TcpServerNode.Listen({ host: address, port: 0 }) : undefined,
  });
  await node.start();
  return node;
}

/** The address of ours that the master sees, and can therefore call back. */
export async function addressToward(master: string): Promise<string> {
  const { hostname, port } = new URL(master);
  const socket = connect({ host: hostname.replace(/^\[|\]$/g, ""), port: Number(port || 80) });
  try {
    await inTime(once(socket, "connect"));
    return socket.localAddress ?? "127.0.0.1";
  } finally {
    socket.destroy();
  }
}

export async function inTime<T>(call: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer for ${MASTER_TIMEOUT} s`)), MASTER_TIMEOUT * 1000);
  });
  try {
    return await Promise.race([call, expiry]);
  } finally {
    clearTimeout(timer);
  }
}

/** Leaves the master before the process can exit; `shutdown` alone does not wait for that. */
export async function stopNode(node: RosNode): Promise<void> {
  const { name, rosMasterClient: master } = node;
  const url = node.rosFollower.url() ?? "";
  const calls = [
    ...[...node.subscriptions.keys()].map((topic) => master.unregisterSubscriber(name, topic, url)),
    ...[...node.publications.keys()].map((topic) => master.unregisterPublisher(name, topic, url)),
  ];
  node.removeAllListeners();
  node.shutdown();
  await Promise.allSettled(calls.map(inTime));
}
