// A pattern that needs no table: some diagonals, and a few dense rows and columns.
#pragma once

#include <algorithm>
#include <vector>

#include "archive/archive.hpp"

namespace a2gd {

/// The most entries in a row, and so the most colours, that count as sparse.
constexpr int kMostCouplings = 160;

struct Stencil {
  std::vector<PetscInt> offsets;  ///< column less row, sorted, each with its negative
  std::vector<PetscInt> hubs;     ///< the entries that are coupled to all others, sorted

  bool isHub(PetscInt entry) const { return std::binary_search(hubs.begin(), hubs.end(), entry); }

  void persist(Archive& archive) {
    const auto list = [&](const char* name, std::vector<PetscInt>& values) {
      std::size_t count = values.size();
      archive(name, count);
      values.resize(std::min<std::size_t>(count, kMostCouplings));
      for (std::size_t k = 0; k < values.size(); ++k) archive(concat(name, '/', k), values[k]);
    };
    list("offsets", offsets);
    list("hubs", hubs);
  }
};

}  // namespace a2gd
