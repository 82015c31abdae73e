"""Debian's ROS 1 libraries at the far end: `publish`, `listen`, `record PATH COMPRESSION`, or `livox PATH`."""
import struct
import sys

import genpy.dynamic
import rosbag
import rospy
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import CameraInfo, Image

DEPTH = "/camera/depth/image_rect_raw"
INFO = "/camera/depth/camera_info"


def camera(stamp):
    """Big-endian millimetres in padded rows, binned by two."""
    rows = struct.pack(">3H", 1000, 0, 9) + struct.pack(">3H", 2500, 4000, 9)
    image = Image(width=2, height=2, encoding="16UC1", is_bigendian=1, step=6, data=rows)
    info = CameraInfo(width=4, height=4, K=[4, 0, 1.5, 0, 4, 1.5, 0, 0, 1], binning_x=2, binning_y=2)
    image.header.stamp = info.header.stamp = stamp
    image.header.frame_id = "camera_depth_optical_frame"
    return {INFO: info, DEPTH: image}


def publish():
    rospy.init_node("camera", anonymous=True, disable_rosout=True)
    goal = PoseStamped()
    goal.pose.position.x = 7
    goals = rospy.Publisher("/move_base_simple/goal", PoseStamped, queue_size=1, latch=True)
    goals.publish(goal)
    publishers = {INFO: rospy.Publisher(INFO, CameraInfo, queue_size=1), DEPTH: rospy.Publisher(DEPTH, Image, queue_size=1)}
    while not rospy.is_shutdown():
        for topic, message in camera(rospy.Time.now()).items():
            publishers[topic].publish(message)
        rospy.rostime.wallsleep(0.03)


def listen():
    rospy.init_node("listener", disable_rosout=True)
    info, image = rospy.wait_for_message(INFO, CameraInfo), rospy.wait_for_message(DEPTH, Image)
    print(info.P[0], image.encoding, *struct.unpack("<2f", image.data))


def record(path, compression):
    with rosbag.Bag(path, "w", compression=compression, chunk_threshold=1000) as bag:
        for step in range(10):
            odometry = Odometry()
            odometry.header.stamp = stamp = rospy.Time(100 + step / 2)
            odometry.pose.pose.position.x = step
            odometry.pose.pose.orientation.w = 1
            for topic, message in {"/odom": odometry, **camera(stamp + rospy.Duration(0.25))}.items():
                bag.write(topic, message, stamp)


def livox(path):
    """One sweep of two points, serialised by ROS's own code from the driver's field list."""
    parts = [
        "Header header\nuint64 timebase\nuint32 point_num\nuint8 lidar_id\nuint8[3] rsvd\nCustomPoint[] points",
        "MSG: std_msgs/Header\nuint32 seq\ntime stamp\nstring frame_id",
        "MSG: livox_ros_driver2/CustomPoint\nuint32 offset_time\nfloat32 x\nfloat32 y\nfloat32 z\nuint8 reflectivity\nuint8 tag\nuint8 line",
    ]
    kinds = genpy.dynamic.generate_dynamic("livox_ros_driver2/CustomMsg", f"\n{80 * '='}\n".join(parts))
    points = [kinds["livox_ros_driver2/CustomPoint"](62_500_000 * n, 1 + n, 2, 3, 99, 0, n) for n in range(2)]
    sweep = kinds["livox_ros_driver2/CustomMsg"](timebase=100 * 10**9, point_num=2, points=points)
    sweep.header.stamp, sweep.header.frame_id = rospy.Time(100), "livox_frame"
    with rosbag.Bag(path, "w") as bag:
        bag.write("/livox/lidar", sweep, sweep.header.stamp)


{"livox": livox, "publish": publish, "listen": listen, "record": record}[sys.argv[1]](*sys.argv[2:])
