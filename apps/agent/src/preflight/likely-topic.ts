import type { Config } from "@goshawk/config";
import { nearestWord } from "@goshawk/input";
import { sensorKindOf, type Topic } from "@goshawk/ros";

/** A name that ROS allows, and so one that is safe to paste into a shell. */
const PLAIN_NAME = /^[\w/]+$/;
/** Maps, and the few points that an odometry has picked: no view of a sensor. */
const NO_SENSOR = /map\b|voxels|effect|feature/i;
/** Usable, but a driver's own output is better. */
const DERIVED = /registered|filter|deskew|aligned/i;
/** A name that is right up to this many letters from its end was only mistyped. */
const SLIP = 2;

/** The topic that the user most likely means, when the configured one is absent. */
export function likelySensorTopic({ camera, agent }: Config, topics: readonly Topic[]): Topic | undefined {
  const order = camera.lidar ? ["cloud"] : ["depth", "compressedDepth", "cloud"];
  const rankOf = (topic: Topic): number => order.indexOf(sensorKindOf(topic) ?? "");
  const named = topics.filter(({ name }) => PLAIN_NAME.test(name) && !NO_SENSOR.test(name));
  const sensors = named.filter((topic) => rankOf(topic) >= 0);
  const wanted = agent.ros.topic.replace(/^\/?/, "/");
  const scoreOf = (topic: Topic): number =>
    topic.name.startsWith(wanted.slice(0, -SLIP)) ? -1 : 2 * rankOf(topic) + Number(DERIVED.test(topic.name));
  const best = Math.min(...sensors.map(scoreOf));
  const names = sensors.filter((topic) => scoreOf(topic) === best).map(({ name }) => name);
  const nearest = nearestWord(wanted, names);
  return sensors.find(({ name }) => name === nearest);
}

/** The flags, and the line of the configuration, that choose the topic. */
export function howToChoose({ camera }: Config, { name, type }: Topic): string {
  const preset = camera.lidar === undefined && /livox/i.test(name + type) ? " --camera mid360" : "";
  return `Did you mean --topic ${name}${preset}? In a configuration, under agent.ros, that is "topic: ${name}".`;
}

/** How to say which odometry a cloud in a world frame belongs to. */
export function howToChooseOdometry({ agent }: Config, topics: readonly Topic[]): string {
  const names = topics
    .filter(({ name, type }) => type === "nav_msgs/Odometry" && PLAIN_NAME.test(name))
    .map(({ name }) => name)
    .filter((name) => name !== agent.ros.odometryTopic);
  const flags = names.map((name) => `--set agent.ros.odometryTopic=${name}`).join(" or ");
  const silent = `${agent.ros.odometryTopic} has no poses in that frame`;
  return `If lidar odometry put it there, ${flags ? `name that odometry: ${flags}` : `set agent.ros.odometryTopic: ${silent}`}.`;
}
