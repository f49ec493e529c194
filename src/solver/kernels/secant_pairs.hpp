// The vectors of memory steps, and their share of the two passes.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "kernels/learnt_diagonal.hpp"
#include "kernels/workspace.hpp"
#include "method/secant_table.hpp"

namespace a2gd {

/// z = M^-1 y where a PC applies the metric, and otherwise y again.
struct PairColumns {
  Column s, y, z;
  static PairColumns zeros(const Sweep& sweep) {
    return {sweep.zeros(), sweep.zeros(), sweep.zeros()};
  }
};

struct PairSums {
  static constexpr std::size_t kMost = Settings::kMostPairs;
  std::array<PairProducts, kMost> products;  ///< of the kept pairs, then of the candidate
  std::array<double, kMost * kMost / 2> gram;
  LearntDiagonal::Sums diagonal;
};

/// Holds pairs (s, y) of a step and its change of residual, and one candidate. A step starts from
/// the base point x + shift * (newest s), whose residual is taken to be r + shift * (newest y);
/// neither is ever stored.
class SecantPairs {
 public:
  SecantPairs(const Workspace& work, int capacity);

  int size() const { return size_; }

  /// How many of the pairs stay beside the next candidate.
  void setKept(int kept) { kept_ = kept; }

  /// From now on H0 is a diagonal that starts as the metric's and learns from each pair. Does
  /// nothing where a PC applies the metric.
  void learnDiagonal(const Workspace& work);

  // ---- For StepKernel

  /// target = x + move
  void addCombination(Sweep& sweep, const Combination& move, const Workspace& work,
                      Column target) const;
  PairColumns newest(Sweep& sweep) const { return read(sweep, size_ - 1); }
  void beginCandidate();
  /// Where the kernel writes the candidate.
  PairColumns candidate(Sweep& sweep) const;
  /// `r` is the residual at the new point.
  void measureCandidate(Sweep& sweep, const Workspace& work, const PairColumns& candidate,
                        Column r);
  template <class Visit>
  void forEachSum(Visit&& visit) {
    const auto each = [&](auto* sums, std::size_t count) {
      const std::size_t reals = count * (sizeof(*sums) / sizeof(double));
      std::for_each_n(reinterpret_cast<double*>(sums), reals, std::ref(visit));
    };
    each(sums_.products.data(), kept_ + 1);
    each(sums_.gram.data(), diagonal_ ? kept_ * (kept_ + 1) / 2 : 0);
    each(&sums_.diagonal, 1);
  }

  // ---- After a measurement

  const PairProducts& candidateProducts() const { return sums_.products[kept_]; }

  /// Moves on to the new point, here and in the table. The candidate joins if `append` is set.
  void advance(SecantTable& table, bool append);
  void clear() { size_ = kept_ = 0; }

 private:
  struct Pair {
    Owned<Vec> step;
    Owned<Vec> change;
    Owned<Vec> scaledChange;
  };

  PairColumns read(Sweep& sweep, int index) const;

  std::vector<Pair> pairs_;  ///< oldest first, then the candidate, then spares
  int size_ = 0;
  int kept_ = 0;
  std::optional<LearntDiagonal> diagonal_;
  PairSums sums_{};
};

}  // namespace a2gd
