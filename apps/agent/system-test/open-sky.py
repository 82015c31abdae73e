"""A camera that sees nothing, as Gazebo Classic says it, and an RViz that sends each new content of ./goal."""
import struct
import time
from pathlib import Path

import rosgraph
import rospy
from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import CameraInfo, Image

# A node that starts before its master listens may never register its topics.
while not rosgraph.is_master_online():
    time.sleep(0.1)
rospy.init_node("open_sky", disable_rosout=True)
images = rospy.Publisher("/camera/depth/image_rect_raw", Image, queue_size=1)
infos = rospy.Publisher("/camera/depth/camera_info", CameraInfo, queue_size=1)
goals = rospy.Publisher("/move_base_simple/goal", PoseStamped, queue_size=1, latch=True)
image = Image(width=160, height=120, encoding="32FC1", step=640, data=struct.pack("<f", float("nan")) * 160 * 120)
info = CameraInfo(width=160, height=120, K=[80, 0, 79.5, 0, 80, 59.5, 0, 0, 1])
sent = []
print("publishing", flush=True)

while not rospy.is_shutdown():
    image.header.stamp = info.header.stamp = rospy.Time.now()
    infos.publish(info)
    images.publish(image)
    words = Path("goal").read_text().split() if Path("goal").exists() else []
    if words and words != sent:
        goal = PoseStamped()
        goal.header.frame_id = words[0]
        goal.pose.position.x, goal.pose.position.y = map(float, words[1:])
        goals.publish(goal)
        sent = words
    rospy.rostime.wallsleep(0.05)
