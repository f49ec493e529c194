// The messages that MPI makes of a collective, for one rank, by the usual algorithms (Thakur,
// Rabenseifner and Gropp, 2005). The profiling interface cannot see them.
#pragma once

#include <cstdint>

namespace a2gd {

struct Cost {
  std::int64_t messages = 0;
  std::int64_t bytes = 0;
};

/// Up to here latency rules, and the data goes through a tree.
constexpr std::int64_t kShortBytes = 8192;

constexpr std::int64_t treeRounds(int ranks) {
  std::int64_t rounds = 0;
  while (std::int64_t{1} << rounds < ranks) ++rounds;
  return rounds;
}

/// A reduction or a broadcast of `bytes`. A long one is a scatter and a gather, by halving.
constexpr Cost costOfWhole(std::int64_t bytes, int ranks) {
  const std::int64_t rounds = treeRounds(ranks);
  if (bytes <= kShortBytes) return {rounds, rounds * bytes};
  return {2 * rounds, 2 * bytes * (ranks - 1) / ranks};
}

/// A gather or a scatter of `bytes` in all, with a piece for each rank. A long one is a ring.
constexpr Cost costOfPieces(std::int64_t bytes, int ranks) {
  return {bytes <= kShortBytes ? treeRounds(ranks) : ranks - 1, bytes * (ranks - 1) / ranks};
}

}  // namespace a2gd
