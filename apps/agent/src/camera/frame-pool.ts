import type { CloudFrame, DepthFrame } from "@goshawk/geometry";

export type Unposed =
  Omit<DepthFrame, "pose"> | (Omit<CloudFrame, "pose"> & { readonly offsets?: Float32Array });

const SLOTS = 10;
/** Each slot begins with a word that is 1 while it is lent. */
const HEADER_BYTES = 16;

const returned = new WeakSet<Float32Array>();

export function valuesOf(frame: Unposed): Float32Array {
  return frame.kind === "depth" ? frame.depth : frame.points;
}

export function withValues<T extends Unposed>(frame: T, values: Float32Array): T {
  return frame.kind === "depth" ? { ...frame, depth: values } : { ...frame, points: values };
}

/**
 * Frames cross threads in shared memory that is used again and again. Fresh buffers would make the
 * setpoint thread copy megabytes, and collect all its garbage every few seconds.
 */
export class FramePool {
  /** The one lent longest ago comes first. */
  private readonly slots: SharedArrayBuffer[] = Array.from(
    { length: SLOTS },
    () => new SharedArrayBuffer(HEADER_BYTES),
  );

  /** A shared copy, or undefined while every slot is lent. */
  lend<T extends Unposed>(frame: T): T | undefined {
    const index = this.slots.findIndex((slot) => Atomics.load(flagOf(slot), 0) === 0);
    if (index < 0) return undefined;
    const values = valuesOf(frame);
    const offsets = frame.kind === "cloud" ? frame.offsets : undefined;
    const bytes = values.byteLength + (offsets?.byteLength ?? 0);
    let [slot] = this.slots.splice(index, 1);
    // Clouds vary in size; pages that are never written cost nothing.
    if (slot.byteLength < HEADER_BYTES + bytes) {
      slot = new SharedArrayBuffer(HEADER_BYTES + 2 * bytes);
    }
    this.slots.push(slot);
    const copy = new Float32Array(slot, HEADER_BYTES, values.length);
    copy.set(values);
    Atomics.store(flagOf(slot), 0, 1);
    if (offsets === undefined) return withValues(frame, copy);
    const times = new Float32Array(slot, HEADER_BYTES + values.byteLength, offsets.length);
    times.set(offsets);
    return { ...withValues(frame, copy), offsets: times };
  }
}

/** Gives a lent frame's memory back. Doing so twice does no harm. */
export function giveBack(frame: Unposed): void {
  const values = valuesOf(frame);
  if (returned.has(values)) return;
  returned.add(values);
  Atomics.store(flagOf(values.buffer), 0, 0);
}

function flagOf(slot: ArrayBufferLike): Int32Array {
  return new Int32Array(slot, 0, 1);
}
