// Needs git and an npm registry.
import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { ROOT, SAMPLES } from "../test/samples.ts";
import { install, run, scratch } from "./scratch.ts";

const GENERATED = ["node_modules", "dist", "out", ".git", ".nx"];
const SETTINGS = ["--config", join(SAMPLES, "goshawk.yaml")];
const FLIGHT = [...SETTINGS, "--world", join(SAMPLES, "post.world"), "--start", "0,0,1", "--goal", "1,0,1"];

async function tarball() {
  const printed = await run(ROOT, "npm", "pack", "--pack-destination", scratch);
  return join(scratch, printed.trim().split("\n").at(-1)!);
}

/** A repository of the working tree, so that uncommitted changes are tested too. */
async function gitUrl() {
  const repository = join(scratch, "goshawk");
  cpSync(ROOT, repository, { recursive: true, filter: (path) => !GENERATED.includes(basename(path)) });
  const author = [
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.invalid",
    "-c",
    "commit.gpgSign=false",
  ];
  for (const step of ["init", "add .", "commit -qm snapshot"])
    await run(repository, "git", ...author, ...step.split(" "));
  return `git+file://${repository}`;
}

describe.each([
  ["the root tarball", tarball],
  ["a git URL", gitUrl],
])("installed from %s", (_, source) => {
  let folder: string;
  const sim = (...words) => run(folder, "node_modules/.bin/goshawk-sim", ...words);
  const agent = (...words) => run(folder, "node_modules/.bin/goshawk-agent", ...words);
  const read = (path) => readFileSync(join(folder, path), "utf8");

  beforeAll(async () => {
    folder = await install(await source());
  });

  test("the demo flies the agent, and the agent replays its log", async () => {
    expect(await sim("demo", ...FLIGHT, "--log-depth", "--out", "demo")).toMatch(/^reached: /m);
    expect(await agent("replay", "demo/agent.mcap", ...SETTINGS)).toMatch(/^replayed: /);
  });

  test("a campaign flies on threads", async () => {
    expect(await sim("campaign", ...FLIGHT)).toMatch(/\| 1 of 1 /);
  });

  test("the systemd unit and the set-up pages are there, and no source", () => {
    expect(read("node_modules/goshawk/apps/agent/goshawk-agent.service")).toContain("goshawk-agent run");
    const files = readdirSync(join(folder, "node_modules/goshawk"), { recursive: true, encoding: "utf8" });
    expect(files).toEqual(
      expect.arrayContaining(["LICENSE", "apps/agent/px4.md", "apps/agent/arducopter.md"]),
    );
    expect(files.filter((file) => /\.ts$|inputs\.json$/.test(file))).toEqual([]);
  });

  test("the serial port's native binding loads", async () => {
    const script =
      'import("serialport").then(({ SerialPort }) => console.log(typeof SerialPort.binding.open))';
    expect(await run(folder, process.execPath, "-e", script)).toBe("function\n");
  });

  test("a flight writes its page, and loads nothing for MAVLink, ROS or Redis", async () => {
    const ros = readdirSync(join(folder, "node_modules/@foxglove")).filter((name) =>
      /^(ros|wasm|xmlrpc)/.test(name),
    );
    const unused = ["node-mavlink", "serialport", "bullmq", "ioredis", "piscina", "ws"];
    for (const name of [...unused, ...ros.map((name) => `@foxglove/${name}`)]) {
      rmSync(join(folder, "node_modules", name), { recursive: true });
    }
    expect(await sim("fly", ...FLIGHT, "--out", "fly")).toMatch(/^reached: /);
    expect(read("fly/report.html")).toContain("/*! three");
  });
});
