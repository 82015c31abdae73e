import type { SerialPort } from "serialport";
import { MAX_BACKLOG, RETRY_MS, type Transport, type TransportListener } from "./transport.ts";
import type { SerialEndpoint } from "./url.ts";

/** Opens the device, and opens it again whenever it is unplugged and comes back. */
export async function openSerial(
  { path, baudRate }: SerialEndpoint,
  listener: TransportListener,
): Promise<Transport> {
  // Loaded late, so that a network link works where the native binding does not.
  const serialport = await import("serialport");
  let isClosed = false;
  let retry: NodeJS.Timeout | undefined;
  let port = open();

  function open(): SerialPort {
    const attempt = new serialport.SerialPort({ path, baudRate }, (error) => {
      if (error) reopen(error.message);
      else if (isClosed) attempt.close();
      else listener.onTrouble(undefined);
    });
    attempt.on("data", listener.createReader());
    attempt.on("error", (error) => {
      if (attempt.isOpen) attempt.close();
      reopen(error.message);
    });
    attempt.on("close", () => reopen("the device was disconnected"));
    return attempt;
  }

  function reopen(cause: string): void {
    if (isClosed) return;
    listener.onTrouble(cause.replace(/^Error:? /, ""));
    clearTimeout(retry);
    retry = setTimeout(() => (port = port.isOpen ? port : open()), RETRY_MS);
  }

  return {
    write(bytes) {
      if (port.isOpen && port.writableLength <= MAX_BACKLOG) port.write(bytes);
    },
    async close() {
      isClosed = true;
      clearTimeout(retry);
      if (port.isOpen) await new Promise((done) => port.close(done));
    },
  };
}
