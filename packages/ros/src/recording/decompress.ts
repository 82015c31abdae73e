export type Decompressors = Record<string, (compressed: Uint8Array, size: number | bigint) => Uint8Array>;

let loading: Promise<Decompressors> | undefined;

/** Loaded on first use, so that a live flight never compiles their WebAssembly. */
export function loadDecompressors(): Promise<Decompressors> {
  return (loading ??= load());
}

async function load(): Promise<Decompressors> {
  const { default: Bzip2 } = await import("@foxglove/wasm-bz2");
  const { default: lz4 } = await import("@foxglove/wasm-lz4");
  const { default: zstd } = await import("@foxglove/wasm-zstd");
  const [bzip2] = await Promise.all([
    withoutProcessHandlers(() => Bzip2.init()),
    lz4.isLoaded,
    zstd.isLoaded,
  ]);
  return {
    bz2: (compressed, size) => bzip2.decompress(compressed, Number(size), { small: false }),
    lz4: (compressed, size) => lz4(compressed, Number(size)),
    zstd: (compressed, size) => zstd.decompress(compressed, Number(size)),
  };
}

/** The bzip2 module adds handlers that rethrow, which would end a program that handles errors itself. */
async function withoutProcessHandlers<T>(start: () => Promise<T>): Promise<T> {
  const emitter: NodeJS.EventEmitter = process;
  const events = ["uncaughtException", "unhandledRejection"];
  const before = events.flatMap((event) => emitter.listeners(event));
  const started = start();
  for (const event of events) {
    for (const handler of emitter.listeners(event)) {
      if (!before.includes(handler)) emitter.off(event, handler as () => void);
    }
  }
  return started;
}
