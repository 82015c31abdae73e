// In:  repeats, the number of points, the number of queries, the points and the queries.
// Out: the least time in ms to build and answer all queries, then each query's distance to its nearest point.
#include <algorithm>
#include <cmath>
#include <nanoflann.hpp>

#include "driver.h"

struct Cloud {
  const float* points;
  size_t count;
  size_t kdtree_get_point_count() const { return count; }
  float kdtree_get_pt(size_t index, size_t axis) const { return points[3 * index + axis]; }
  template <typename Box>
  bool kdtree_get_bbox(Box&) const { return false; }
};

using Tree = nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, Cloud>, Cloud, 3>;

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const auto in = readFloats(argv[1]);
  const int repeats = in[0], queryCount = in[2];
  const Cloud cloud{&in[3], static_cast<size_t>(in[1])};
  const float* queries = cloud.points + 3 * cloud.count;
  std::vector<float> out(1 + queryCount, INFINITY);
  // The best leaf size depends on the share of queries, so nanoflann gets the best of three.
  for (const size_t leafSize : {10, 32, 64}) {
    for (int repeat = 0; repeat < repeats; repeat++) {
      const float ms = millisecondsOf([&] {
        const Tree tree(3, cloud, nanoflann::KDTreeSingleIndexAdaptorParams(leafSize));
        for (int i = 0; i < queryCount; i++) {
          uint32_t index;
          float squared;
          tree.knnSearch(queries + 3 * i, 1, &index, &squared);
          out[1 + i] = std::sqrt(squared);
        }
      });
      out[0] = std::min(out[0], ms);
    }
  }
  return writeFloats(argv[2], out) ? 0 : 1;
}
