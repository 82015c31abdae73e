import { createMessage, type Origin, type Packet } from "@goshawk/mavlink";
import { common, type MavLinkData } from "node-mavlink";

const { MavMissionResult, MavMissionType } = common;
const TYPES = [MavMissionType.MISSION, MavMissionType.FENCE, MavMissionType.RALLY];
const CAPACITY = 700;
/** Seconds after which an item is asked for again, and after which an upload is given up. */
const ASK_AGAIN = 0.25;
const GIVE_UP = 5;

interface Reply {
  readonly targetSystem: number;
  readonly targetComponent: number;
  readonly missionType: common.MavMissionType;
}

interface Upload {
  readonly reply: Reply;
  readonly count: number;
  readonly items: common.MissionItemInt[];
  heardAt: number;
  askedAt: number;
}

/** The autopilot's side of the mission protocol. It keeps a mission, a fence and rally points, and acts on none. */
export class MissionStore {
  private readonly lists = new Map<number, common.MissionItemInt[]>(TYPES.map((type) => [type, []]));
  private upload: Upload | undefined;

  /** ArduCopter shows `home` in place of whatever was sent as a mission's first item. */
  constructor(
    private readonly send: (message: MavLinkData) => void,
    private readonly home?: Origin,
  ) {}

  receive({ systemId, componentId, message }: Packet, time: number): void {
    const { missionType = MavMissionType.MISSION } = message as Partial<common.MissionCount>;
    const reply = { targetSystem: systemId, targetComponent: componentId, missionType };
    if (message instanceof common.MissionCount) this.beginUpload(reply, message.count, time);
    else if (message instanceof common.MissionItemInt) this.take(reply, message, time);
    else if (message instanceof common.MissionRequestList) this.answer(reply);
    else if (message instanceof common.MissionRequestInt) this.answer(reply, message.seq);
    else if (message instanceof common.MissionClearAll) this.clear(reply);
  }

  keepUp(time: number): void {
    const { upload } = this;
    if (upload === undefined || time < upload.askedAt + ASK_AGAIN) return;
    if (time < upload.heardAt + GIVE_UP) return this.proceed(upload, time);
    this.upload = undefined;
    this.acknowledge(upload.reply, MavMissionResult.OPERATION_CANCELLED);
  }

  private beginUpload(reply: Reply, count: number, time: number): void {
    if (!this.lists.has(reply.missionType)) return this.acknowledge(reply, MavMissionResult.UNSUPPORTED);
    if (count > CAPACITY) return this.acknowledge(reply, MavMissionResult.NO_SPACE);
    this.upload = { reply, count, items: [], heardAt: time, askedAt: time };
    this.proceed(this.upload, time);
  }

  private take(reply: Reply, item: common.MissionItemInt, time: number): void {
    const { upload } = this;
    if (upload?.reply.missionType !== reply.missionType) {
      // The sender of a last item repeats it if the acknowledgement was lost.
      const isLast = item.seq + 1 === this.lists.get(reply.missionType)?.length;
      return this.acknowledge(reply, isLast ? MavMissionResult.ACCEPTED : MavMissionResult.ERROR);
    }
    if (item.seq !== upload.items.length) return;
    upload.items.push(item);
    upload.heardAt = time;
    this.proceed(upload, time);
  }

  private proceed(upload: Upload, time: number): void {
    const { reply, count, items } = upload;
    upload.askedAt = time;
    if (items.length < count)
      return this.send(createMessage(common.MissionRequestInt, { ...reply, seq: items.length }));
    this.lists.set(reply.missionType, items);
    this.upload = undefined;
    this.acknowledge(reply, MavMissionResult.ACCEPTED);
  }

  /** With the count, or with the item `seq`. */
  private answer(reply: Reply, seq?: number): void {
    const items = this.lists.get(reply.missionType);
    if (items === undefined) return this.acknowledge(reply, MavMissionResult.UNSUPPORTED);
    if (this.upload) return this.acknowledge(reply, MavMissionResult.DENIED);
    if (seq === undefined)
      return this.send(createMessage(common.MissionCount, { ...reply, count: items.length }));
    if (seq >= items.length) return this.acknowledge(reply, MavMissionResult.INVALID_SEQUENCE);
    const home = seq === 0 && reply.missionType === MavMissionType.MISSION ? this.home : undefined;
    const item = home ? homeItem(home) : items[seq];
    // ArduPilot gives a landing back with the side of a plane's approach in place of the heading.
    const side = this.home && item.command === common.MavCmd.NAV_LAND ? { param4: 1 } : {};
    this.send(createMessage(common.MissionItemInt, { ...item, ...side, ...reply }));
  }

  private clear(reply: Reply): void {
    for (const type of TYPES)
      if ([type, MavMissionType.ALL].includes(reply.missionType)) this.lists.set(type, []);
    this.acknowledge(reply, MavMissionResult.ACCEPTED);
  }

  private acknowledge(reply: Reply, type: common.MavMissionResult): void {
    this.send(createMessage(common.MissionAck, { ...reply, type }));
  }
}

function homeItem({ latitude, longitude, altitude }: Origin): Partial<common.MissionItemInt> {
  const [x, y] = [latitude, longitude].map((degrees) => Math.round(degrees * 1e7));
  return {
    frame: common.MavFrame.GLOBAL,
    command: common.MavCmd.NAV_WAYPOINT,
    autocontinue: 1,
    x,
    y,
    z: altitude,
  };
}
