import { InputError } from "@goshawk/input";
import { common } from "node-mavlink";
import { createMessage, openLink } from "../src/index.ts";
import { parseLinkUrl } from "../src/url.ts";
import { eventually } from "./support.ts";

const opened = [];
afterEach(() => Promise.all(opened.splice(0).map((link) => link.close())));

async function end(url: string, systemId: number, accepts?) {
  const heard = [];
  const link = await openLink(url, {
    systemId,
    componentId: 1,
    accepts,
    onPacket: (packet) => heard.push(packet),
  });
  opened.push(link);
  return { link, heard, say: (text: string) => link.send(createMessage(common.StatusText, { text })) };
}

test.each([
  ["udp://:14540", { kind: "udpin", host: "127.0.0.1", port: 14_540 }],
  ["udpin:14550", { kind: "udpin", host: "127.0.0.1", port: 14_550 }],
  ["udpout:localhost:14580", { kind: "udpout", host: "localhost", port: 14_580 }],
  [" TCP://[::1]:5760/ ", { kind: "tcpout", host: "::1", port: 5760 }],
  ["serial:///dev/ttyAMA0:57600", { kind: "serial", path: "/dev/ttyAMA0", baudRate: 57_600 }],
  [
    "serial:///dev/serial/by-path/usb-0:1:1.0",
    { path: "/dev/serial/by-path/usb-0:1:1.0", baudRate: 921_600 },
  ],
])("%s is understood", (url, endpoint) => expect(parseLinkUrl(url)).toMatchObject(endpoint));

test.each([
  "",
  "14540",
  "http://a:1",
  "udp://host",
  "tcp://a:0",
  "udp://:70000",
  "serial://",
  "serial://a:3",
])("%j is refused", (url) => expect(() => parseLinkUrl(url)).toThrow(InputError));

test.each([
  ["udpin", "udpout"],
  ["tcpin", "tcp"],
])("%s and %s talk both ways, through garbage", async (listening, calling) => {
  const server = await end(`${listening}://:0`, 1);
  const client = await end(`${calling}://127.0.0.1:${server.link.port}`, 2);
  await eventually(() => {
    client.link.sendRaw(Buffer.from("Init ArduCopter\n\xfe", "latin1"));
    client.say("ping");
    return server.heard.length > 0;
  });
  server.say("pong");
  await eventually(() => client.heard.length > 0);
  expect(server.heard[0]).toMatchObject({ systemId: 2, message: { text: "ping" } });
  expect(client.heard[0]).toMatchObject({ systemId: 1, message: { text: "pong" } });
  await expect(end(server.link.url, 3)).rejects.toThrow(/another program already listens/);
});

test("a TCP client says why it is down, and comes back without what was sent meanwhile", async () => {
  const first = await end("tcpin://:0", 1);
  const client = await end(`tcp://:${first.link.port}`, 2);
  await first.link.close();
  await eventually(() => client.link.trouble?.includes("ECONNREFUSED"));
  client.say("stale");
  const second = await end(first.link.url, 1);
  await eventually(() => client.link.trouble === undefined);
  client.say("fresh");
  await eventually(() => second.heard.length > 0);
  expect(second.heard[0].message.text).toBe("fresh");
});

test("a UDP listener neither hears nor answers a sender that it does not accept", async () => {
  const server = await end("udpin://:0", 1, ({ systemId }) => systemId === 2);
  const [friend, stranger] = [
    await end(`udpout://:${server.link.port}`, 2),
    await end(`udpout://:${server.link.port}`, 3),
  ];
  stranger.say("me too");
  friend.say("hello");
  await eventually(() => server.heard.length > 0);
  await eventually(() => (server.say("for you"), friend.heard.length > 2));
  expect([server.heard.map(({ systemId }) => systemId), stranger.heard]).toEqual([[2], []]);
});
