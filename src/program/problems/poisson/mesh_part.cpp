#include "problems/poisson/mesh_part.hpp"

#include <algorithm>
#include <utility>

#include "support/exchange.hpp"

namespace a2gd {
namespace {

struct PlacedTriangle {
  Point2 place;
  Triangle corners;
};

/// Recursive coordinate bisection.
void sortSpatially(PlacedTriangle* begin, PlacedTriangle* end) {
  if (end - begin < 8) return;
  Point2 low = begin->place;
  Point2 high = low;
  for (const PlacedTriangle* each = begin; each != end; ++each) {
    for (int d = 0; d < 2; ++d) {
      low[d] = std::min(low[d], each->place[d]);
      high[d] = std::max(high[d], each->place[d]);
    }
  }
  const int axis = high[0] - low[0] < high[1] - low[1] ? 1 : 0;
  PlacedTriangle* middle = begin + (end - begin) / 2;
  std::nth_element(begin, middle, end,
                   [axis](const auto& a, const auto& b) { return a.place[axis] < b.place[axis]; });
  sortSpatially(begin, middle);
  sortSpatially(middle, end);
}

void sortTriangles(TriangleMesh& mesh) {
  std::vector<PlacedTriangle> placed;
  placed.reserve(mesh.triangles.size());
  for (const Triangle& corners : mesh.triangles)
    placed.push_back({mesh.points[corners[0]], corners});
  sortSpatially(placed.data(), placed.data() + placed.size());
  for (std::size_t t = 0; t < placed.size(); ++t) mesh.triangles[t] = placed[t].corners;
}

/// Returns the number of triangles at each edge.
std::vector<char> findEdges(MeshPart& part) {
  // The edges that start at one node form a linked list.
  constexpr PetscInt kNone = -1;
  std::vector<PetscInt> latestAt(part.points.size(), kNone);
  std::vector<PetscInt> earlier;
  std::vector<char> uses;
  part.sides.resize(part.triangles.size());
  for (std::size_t t = 0; t < part.triangles.size(); ++t) {
    for (int i = 0; i < 3; ++i) {
      const auto [from, to] = std::minmax(part.triangles[t][i], part.triangles[t][(i + 1) % 3]);
      PetscInt edge = latestAt[from];
      while (edge != kNone && part.edges[edge][1] != to) edge = earlier[edge];
      if (edge == kNone) {
        edge = countOf(part.edges);
        part.edges.push_back({from, to});
        earlier.push_back(std::exchange(latestAt[from], edge));
        uses.push_back(0);
      }
      ++uses[edge];
      part.sides[t][i] = edge;
    }
  }
  return uses;
}

}  // namespace

MeshPart wholePart(TriangleMesh mesh) {
  sortTriangles(mesh);
  MeshPart part;
  part.points = std::move(mesh.points);
  part.triangles = std::move(mesh.triangles);
  const std::vector<char> uses = findEdges(part);
  for (PetscInt edge = 0; edge < countOf(part.edges); ++edge) {
    if (uses[edge] > 1) continue;
    part.boundaryEdges.push_back(edge);
    for (const PetscInt node : part.edges[edge]) part.boundaryNodes.push_back(node);
  }
  sortAndDeduplicate(part.boundaryNodes);
  return part;
}

}  // namespace a2gd
