// Writes a distributed triangle mesh as one VTK unstructured grid, for ParaView.
#pragma once

#include <petscsys.h>

#include <cstdint>
#include <string>
#include <vector>

#include "io/triangle_mesh.hpp"

namespace a2gd {

/// One rank's part. Points are numbered in the order of the ranks, and none appears twice.
struct VtuPart {
  struct Field {
    std::string name;  ///< written as it is, so free of XML's special characters
    std::vector<double> values;
  };

  std::vector<Point3> points;
  std::vector<std::array<std::int64_t, 3>> triangles;
  std::vector<Field> pointFields;  ///< the same names on every rank
};

/// Rank 0 writes the file, and holds one array of one other rank at a time. Collective.
void writeVtu(MPI_Comm comm, const std::string& path, const VtuPart& part);

}  // namespace a2gd
