import { common, type MavLinkData } from "node-mavlink";
import { createMessage } from "./framing.ts";
import { AutopilotError, RefusalError, type Requests } from "./requests.ts";

/** One entry of a list that the autopilot stores. */
export interface StoredItem {
  readonly sequence: number;
  /** A MAV_FRAME. */
  readonly frame: number;
  /** A MAV_CMD. */
  readonly command: number;
  readonly autoContinue: boolean;
  /** Four of the command's own, then latitude and longitude in degrees, and height. */
  readonly parameters: readonly number[];
}

export type StoredList = "mission" | "fence";

const { MavMissionResult, MavMissionType } = common;
const TYPES = { mission: MavMissionType.MISSION, fence: MavMissionType.FENCE };

/** The whole list or an error, never a part of it. */
export async function download(
  requests: Requests,
  list: StoredList,
  signal?: AbortSignal,
): Promise<StoredItem[]> {
  const missionType = TYPES[list];
  const address = { ...requests.target, missionType };

  async function ask<T extends common.MissionCount | common.MissionItemInt>(
    what: string,
    question: MavLinkData,
    isAnswer: (message: MavLinkData) => message is T,
  ): Promise<T> {
    const isReply = (message: MavLinkData): message is T | common.MissionAck =>
      (isAnswer(message) || isRefusal(message)) &&
      message.missionType === missionType &&
      requests.isForUs(message);
    const reply = await requests.ask(question, isReply, signal);
    if (reply === undefined) throw new AutopilotError(`the request for ${what} got no answer`);
    if (!(reply instanceof common.MissionAck)) return reply;
    throw new RefusalError(
      `the request for ${what} was answered with ${MavMissionResult[reply.type] ?? reply.type}`,
    );
  }

  const { count } = await ask(
    `the ${list}`,
    createMessage(common.MissionRequestList, address),
    (message) => message instanceof common.MissionCount,
  );
  const items: StoredItem[] = [];
  for (let seq = 0; seq < count; seq++) {
    const { frame, command, autocontinue, param1, param2, param3, param4, x, y, z } = await ask(
      `entry ${seq + 1} of ${count} in the ${list}`,
      createMessage(common.MissionRequestInt, { ...address, seq }),
      (message): message is common.MissionItemInt =>
        message instanceof common.MissionItemInt && message.seq === seq,
    );
    const parameters = [param1, param2, param3, param4, x / 1e7, y / 1e7, z];
    items.push({ sequence: seq, frame, command, autoContinue: autocontinue !== 0, parameters });
  }
  // Until it hears this, PX4 turns every other client away.
  requests.send(createMessage(common.MissionAck, { ...address, type: MavMissionResult.ACCEPTED }));
  return items;
}

function isRefusal(message: MavLinkData): message is common.MissionAck {
  return message instanceof common.MissionAck && message.type !== MavMissionResult.ACCEPTED;
}
