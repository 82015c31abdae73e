/** Moves bytes. It drops what it cannot send now: a setpoint that waits in a queue is a wrong one. */
export interface Transport {
  /** The port that a listening form is bound to. */
  readonly port?: number;
  write(bytes: Uint8Array): void;
  close(): Promise<void>;
}

export interface TransportListener {
  /** Makes the reader for one peer's bytes, which says whether they held a packet that was wanted. */
  createReader(): (chunk: Buffer) => boolean;
  /** Why the link is down, or undefined once it is up. */
  onTrouble(cause: string | undefined): void;
}

/** Bytes that may wait to be written: the burst of requests at start-up fits. */
export const MAX_BACKLOG = 2048;
export const MAX_PEERS = 8;
export const RETRY_MS = 250;
/** Every MAVLink node sends a heartbeat each second, so one this quiet is gone. */
export const SILENCE_MS = 10_000;
