import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const PEERS = {
  octomap: { debian: "liboctomap-dev", libraries: ["-loctomap", "-loctomath"] },
  nanoflann: { debian: "libnanoflann-dev", libraries: [] },
};
const FLAGS = ["-std=c++17", "-O3", "-march=native", "-DNDEBUG"];

export type PeerName = keyof typeof PEERS;
export type Numbers = readonly ArrayLike<number>[];

/** Builds and runs the C++ drivers. */
export class Peers {
  /** For each peer that could not be built, why. */
  readonly missing: Partial<Record<PeerName, string>> = {};
  private readonly built = new Set<PeerName>();

  constructor(
    private readonly sources: string,
    private readonly scratch: string,
    private readonly inputs?: string,
    private readonly compiler: string = process.env.CXX ?? "g++",
  ) {}

  /** What the driver answers to `numbers`; undefined if the peer is missing. */
  run(peer: PeerName, label: string, numbers: Numbers): Float32Array | undefined {
    this.keep(label, numbers);
    if (!this.build(peer)) return undefined;
    const [input, output] = ["input", "output"].map((name) => join(this.scratch, name));
    writeFileSync(input, packed(numbers));
    const { status, signal, stderr } = spawnSync(join(this.scratch, peer), [input, output], {
      encoding: "utf8",
    });
    if (status !== 0) throw new Error(`The ${peer} driver ended with ${status ?? signal}: ${stderr}`);
    return new Float32Array(new Uint8Array(readFileSync(output)).buffer);
  }

  /** Saves an input for other programs, if the user asked for that. */
  keep(label: string, numbers: Numbers): void {
    if (this.inputs !== undefined) writeFileSync(join(this.inputs, `${label}.v1.f32`), packed(numbers));
  }

  private build(peer: PeerName): boolean {
    if (this.built.has(peer) || peer in this.missing) return this.built.has(peer);
    const { debian, libraries } = PEERS[peer];
    const args = [...FLAGS, join(this.sources, `${peer}.cpp`), "-o", join(this.scratch, peer), ...libraries];
    const { status, error, stderr } = spawnSync(this.compiler, args, { encoding: "utf8" });
    if (status === 0) {
      this.built.add(peer);
    } else {
      const cause = error
        ? `cannot run ${this.compiler}`
        : (/error: (.*)/.exec(stderr)?.[1] ?? "it does not compile");
      this.missing[peer] = `${cause}; on Debian, install g++ and ${debian}`;
    }
    return status === 0;
  }
}

function packed(numbers: Numbers): Uint8Array {
  return Buffer.concat(numbers.map((part) => new Uint8Array(new Float32Array(part).buffer)));
}
