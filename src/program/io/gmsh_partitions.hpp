// Refuses one part of a partitioned Gmsh mesh, whose cuts would pass for the domain's boundary.
#pragma once

#include <set>

#include "io/gmsh_input.hpp"

namespace a2gd {

class GmshPartitions {
 public:
  /// Format 4: reads the body of $PartitionedEntities.
  void readEntities(GmshInput& input);

  /// Format 2: takes note of the partition that the latest cell's labels name.
  void addCell(const GmshInput& input, std::int64_t partition);

  /// Throws if the file's cells are those of a single partition.
  void requireWhole(const GmshInput& input) const;

 private:
  std::set<std::int64_t> withCells_;
  std::int64_t declared_ = 0;  ///< the number of partitions; format 2 does not give it
  std::int64_t position_ = 0;
};

}  // namespace a2gd
