import { checkAsyncProperty, seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { common } from "node-mavlink";
import { AutopilotError, createMessage } from "../src/index.ts";
import { download } from "../src/mission-download.ts";
import { Requests } from "../src/requests.ts";

beforeAll(() => jest.useFakeTimers());
afterAll(() => jest.useRealTimers());

const US = { targetSystem: 1, targetComponent: 191, missionType: 1 };

/** Downloads the fence from an autopilot whose answers each come after the delays that `deliver` gives. */
async function downloadFrom(answer: (message) => unknown[], deliver: () => number[] = () => [1]) {
  const send = (message) => {
    for (const reply of answer(message))
      for (const delay of deliver()) setTimeout(() => requests.receive(reply), delay);
  };
  const requests = new Requests(send, { systemId: 1, componentId: 191 }, { systemId: 1, componentId: 1 });
  const result = download(requests, "fence").catch((error) => error);
  await jest.runAllTimersAsync();
  return result;
}

test("MAVLINK-8: a download gives the whole list or an error, whatever is lost, late or meant for another", () =>
  checkAsyncProperty(
    fc.tuple(fc.nat(6), fc.constantFrom(0, 0.4, 0.85), fc.integer()),
    async ([count, loss, seed], reach) => {
      const random = seededRandom(seed);
      let isAcknowledged = false;
      const answer = (message) => {
        isAcknowledged ||= message instanceof common.MissionAck;
        if (message instanceof common.MissionAck) return [];
        const { seq } = message;
        const type = seq === undefined ? common.MissionCount : common.MissionItemInt;
        const others = [{ targetComponent: 190 }, { missionType: 0 }].map((to) => ({
          ...US,
          ...to,
          seq,
          count: 9,
        }));
        const ours = {
          ...US,
          seq,
          count,
          frame: 0,
          command: 5001,
          autocontinue: 1,
          param1: seq,
          x: -353_632_610,
          y: 1e7 * seq,
        };
        return [...others, ours].map((fields) => createMessage(type, fields));
      };
      const result = await downloadFrom(answer, () => [1, 700 * random()].filter(() => random() >= loss));
      reach("failed", result instanceof AutopilotError);
      reach("whole despite loss", Array.isArray(result) && loss > 0 && count > 1);
      expect(isAcknowledged).toBe(Array.isArray(result));
      if (result instanceof AutopilotError && loss > 0) return;
      const expected = Array.from({ length: count }, (_, seq) => ({
        ...{ sequence: seq, frame: 0, command: 5001, autoContinue: true },
        parameters: [seq, 0, 0, 0, -35.363261, seq, 0],
      }));
      expect(result).toEqual(expected);
    },
    { reach: { failed: 0.02, "whole despite loss": 0.2 } },
  ));

test("a refusal is told with its reason", async () => {
  const error = await downloadFrom(() => [createMessage(common.MissionAck, { ...US, type: 14 })]);
  expect(error.message).toBe("the request for the fence was answered with DENIED");
});
