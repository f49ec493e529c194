// The cost of collectives against sums done by hand, checked as this compiles.
#include "scaling/mpi_probe/cost.hpp"

namespace a2gd {

constexpr bool equals(Cost cost, std::int64_t messages, std::int64_t bytes) {
  return cost.messages == messages && cost.bytes == bytes;
}

static_assert(equals(costOfWhole(80, 64), 6, 480));
static_assert(equals(costOfWhole(80, 65), 7, 560));
static_assert(equals(costOfPieces(512, 64), 6, 504));
static_assert(equals(costOfWhole(64000, 64), 12, 126000));
static_assert(equals(costOfPieces(64000, 64), 63, 63000));

}  // namespace a2gd
