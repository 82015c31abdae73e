import { MavLinkData, MavLinkPacketField } from "node-mavlink";

/** EVENT of the common dialect, which node-mavlink leaves out because it is marked as work in progress. */
export class EventMessage extends MavLinkData {
  static override MSG_ID = 410;
  static override MSG_NAME = "EVENT";
  static override PAYLOAD_LENGTH = 53;
  static override MAGIC_NUMBER = 160;
  static override FIELDS: MavLinkPacketField[] = [
    new MavLinkPacketField("id", "id", 0, false, 4, "uint32_t", ""),
    new MavLinkPacketField("event_time_boot_ms", "eventTimeBootMs", 4, false, 4, "uint32_t", "ms"),
    new MavLinkPacketField("sequence", "sequence", 8, false, 2, "uint16_t", ""),
    new MavLinkPacketField("destination_component", "destinationComponent", 10, false, 1, "uint8_t", ""),
    new MavLinkPacketField("destination_system", "destinationSystem", 11, false, 1, "uint8_t", ""),
    new MavLinkPacketField("log_levels", "logLevels", 12, false, 1, "uint8_t", ""),
    new MavLinkPacketField("arguments", "arguments", 13, false, 1, "uint8_t[]", "", 40),
  ];

  id = 0;
  eventTimeBootMs = 0;
  sequence = 0;
  destinationComponent = 0;
  destinationSystem = 0;
  logLevels = 0;
  arguments: number[] = [];
}

/** PX4 numbers an event by the 32-bit FNV-1a hash of its name, under the autopilot's component id. */
export function eventId(name: string): number {
  let hash = 0x811c9dc5;
  for (const letter of name) hash = Math.imul(hash ^ letter.charCodeAt(0), 0x01000193);
  return (hash & 0xffffff) | (1 << 24);
}
