// In:  repeats, voxel, range, the lowest cell and the size of a box, the number of frames,
//      and for each frame its origin, its number of points and the points.
// Out: each frame's least time in ms, then the box after the first frame: 0 unknown, 1 free, 2 occupied.
#include <octomap/octomap.h>

#include <algorithm>
#include <cmath>

#include "driver.h"

static void appendStates(const octomap::OcTree& tree, const float* min, const float* size, std::vector<float>& out) {
  const auto centre = [&](int axis, int cell) { return (min[axis] + cell + 0.5) * tree.getResolution(); };
  for (int z = 0; z < size[2]; z++) {
    for (int y = 0; y < size[1]; y++) {
      for (int x = 0; x < size[0]; x++) {
        const auto* node = tree.search(centre(0, x), centre(1, y), centre(2, z));
        out.push_back(node == nullptr ? 0 : tree.isNodeOccupied(node) ? 2 : 1);
      }
    }
  }
}

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const auto in = readFloats(argv[1]);
  const int repeats = in[0], frames = in[9];
  std::vector<float> out(frames, INFINITY);
  for (int repeat = 0; repeat < repeats; repeat++) {
    octomap::OcTree tree(in[1]);
    const float* at = &in[10];
    for (int frame = 0; frame < frames; frame++) {
      const octomap::point3d origin(at[0], at[1], at[2]);
      const int count = at[3];
      octomap::Pointcloud cloud;
      at += 4;
      for (int i = 0; i < count; i++, at += 3) cloud.push_back(at[0], at[1], at[2]);
      const bool lazy = false, discretise = true;
      const float ms = millisecondsOf([&] { tree.insertPointCloud(cloud, origin, in[2], lazy, discretise); });
      out[frame] = std::min(out[frame], ms);
      if (repeat == 0 && frame == 0) appendStates(tree, &in[3], &in[6], out);
    }
  }
  return writeFloats(argv[2], out) ? 0 : 1;
}
