import { InputError } from "@goshawk/input";
import type { Cloud } from "./cloud.ts";
import { FLOAT32, UINT32 } from "./point-field.ts";
import { frameName, type RawMessage } from "./wire.ts";

/** Each generation of Livox's driver has the same message in a package of its own. */
export function isLivox(type: string): boolean {
  return /^livox\w*\/CustomMsg$/.test(type);
}

/** Reflectivity, tag and line follow, a byte each. */
const FIELDS = [
  { name: "offset_time", offset: 0, datatype: UINT32 },
  { name: "x", offset: 4, datatype: FLOAT32 },
  { name: "y", offset: 8, datatype: FLOAT32 },
  { name: "z", offset: 12, datatype: FLOAT32 },
];
const POINT_BYTES = 19;
/** `timebase`, `point_num`, `lidar_id` and `rsvd`. */
const BYTES_BEFORE_POINTS = 16;
const CDR_PREAMBLE = 4;

/** A `CustomMsg` as the PointCloud2 with the same bytes. A general reader would make an object of each point. */
export function livoxAsCloud({ topic, encoding, bytes }: RawMessage): Cloud {
  if (encoding !== "ros1" && encoding !== "cdr")
    throw new InputError(`its encoding is "${encoding}"; only ros1 and cdr can be read`);
  const isCdr = encoding === "cdr";
  const isLittle = !isCdr || (bytes[1] & 1) === 1;
  // ROS 1 has the header's `seq` where CDR has its preamble.
  const body = bytes.subarray(CDR_PREAMBLE);
  const view = new DataView(body.buffer, body.byteOffset, body.byteLength);
  const wrong = (): InputError => new InputError(`the message is cut short or is no ${topic.type}`);
  const wordAt = (at: number): number => {
    if (at + 4 > body.length) throw wrong();
    return view.getUint32(at, isLittle);
  };
  const nameEnd = 12 + wordAt(8);
  const countAt = (isCdr ? 8 * Math.ceil(nameEnd / 8) : nameEnd) + BYTES_BEFORE_POINTS;
  const [count, step] = [wordAt(countAt), isCdr ? POINT_BYTES + 1 : POINT_BYTES];
  // The last point of CDR is not padded, though the message may be.
  const spare = body.length - countAt - 4 - Math.max((count - 1) * step + POINT_BYTES, 0);
  if (spare < 0 || spare > (isCdr ? 7 : 0)) throw wrong();
  const data = new Uint8Array(count * step);
  data.set(body.subarray(countAt + 4, countAt + 4 + data.length));
  const name = new TextDecoder().decode(body.subarray(12, isCdr ? nameEnd - 1 : nameEnd));
  return {
    header: { time: wordAt(0) + wordAt(4) / 1e9, frameId: frameName(name) },
    width: count,
    height: 1,
    fields: FIELDS,
    is_bigendian: !isLittle,
    point_step: step,
    row_step: data.length,
    data,
  };
}
