import { setTimeout as sleep } from "node:timers/promises";

export async function eventually(holds: () => unknown) {
  for (let turn = 0; !holds(); turn++) {
    if (turn === 2000) throw new Error(`Never came true: ${holds}`);
    await sleep(10);
  }
}
