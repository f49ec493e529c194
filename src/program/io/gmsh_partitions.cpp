#include "io/gmsh_partitions.hpp"

#include <array>
#include <vector>

namespace a2gd {
namespace {

std::vector<std::int64_t> readTagList(GmshInput& input) {
  std::vector<std::int64_t> tags;
  for (std::int64_t left = input.size(); left > 0; --left) tags.push_back(input.integer());
  return tags;
}

/// Returns the partitions that the entity belongs to.
std::vector<std::int64_t> readPartitionedEntity(GmshInput& input, int dimension) {
  input.beginRecord();
  for (int i = 0; i < 3; ++i) input.integer();  // its tag, and its parent's dimension and tag
  std::vector<std::int64_t> partitions = readTagList(input);
  const bool hasBox = dimension > 0 || input.version() == GmshVersion::k40;
  for (int i = 0; i < (hasBox ? 6 : 3); ++i) input.real();
  readTagList(input);                     // physical groups
  if (dimension > 0) readTagList(input);  // bounding entities
  input.endRecord();
  return partitions;
}

}  // namespace

void GmshPartitions::readEntities(GmshInput& input) {
  position_ = input.position();
  input.beginRecord();
  declared_ = input.size();
  input.beginRecord();
  for (std::int64_t ghosts = input.size(); ghosts > 0; --ghosts) {
    input.beginRecord();
    input.integer();
    input.integer();
  }
  input.beginRecord();
  std::array<std::int64_t, 4> counts{};
  for (std::int64_t& count : counts) count = input.size();
  for (int dimension = 0; dimension < 4; ++dimension) {
    for (std::int64_t left = counts[dimension]; left > 0; --left) {
      const std::vector<std::int64_t> partitions = readPartitionedEntity(input, dimension);
      if (dimension == 2) withCells_.insert(partitions.begin(), partitions.end());
    }
  }
}

void GmshPartitions::addCell(const GmshInput& input, std::int64_t partition) {
  if (withCells_.empty()) position_ = input.position();
  withCells_.insert(partition);
}

void GmshPartitions::requireWhole(const GmshInput& input) const {
  // Gmsh numbers partitions from 1, and names none in a mesh that it has not cut.
  if (withCells_.size() != 1 || *withCells_.begin() < 1 || declared_ == 1) return;
  throw input.errorAt(
      position_, concat("this is one part of a partitioned mesh (part ", *withCells_.begin(),
                        declared_ > 0 ? concat(" of ", declared_) : "",
                        "); give the whole mesh, saved without -part_split, and a2gd divides it "
                        "among the ranks"));
}

}  // namespace a2gd
