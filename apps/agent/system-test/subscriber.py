"""Takes every topic under /goshawk with Debian's own message classes, and prints a JSON line for each message."""
import json
import struct
import threading
import time

import rosgraph
import rospy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from sensor_msgs.msg import PointCloud2
from visualization_msgs.msg import MarkerArray

printing = threading.Lock()


def say(**fields):
    with printing:
        print(json.dumps(fields), flush=True)


def xyz(point):
    return [point.x, point.y, point.z]


def path(message):
    return {"points": [xyz(pose.pose.position) for pose in message.poses]}


def voxels(message):
    return {"points": [point for point in struct.iter_unpack("<3f", message.data) if point[2] > 1]}


def markers(message):
    return {"markers": {marker.ns: xyz(marker.pose.position) for marker in message.markers if marker.action == marker.ADD}}


def status(message):
    [only] = message.status
    return {"level": only.level, **{pair.key: pair.value for pair in only.values}}


TOPICS = {
    "pose": (PoseStamped, lambda message: {"position": xyz(message.pose.position), "frame": message.header.frame_id}),
    "path": (Path, path),
    "trajectory": (Path, path),
    "voxels": (PointCloud2, voxels),
    "movers": (MarkerArray, markers),
    "markers": (MarkerArray, markers),
    "status": (DiagnosticArray, status),
}


while not rosgraph.is_master_online():
    time.sleep(0.1)
rospy.init_node("subscriber", disable_rosout=True)
for name, (kind, read) in TOPICS.items():
    rospy.Subscriber(f"/goshawk/{name}", kind, lambda message, name=name, read=read: say(topic=name, **read(message)))
say(event="subscribed")
rospy.wait_for_message("/goshawk/status", DiagnosticArray)
master = rosgraph.Master("/subscriber")
say(event="listed", names=sorted(name for name, _ in master.getPublishedTopics("/goshawk")))
rospy.spin()
