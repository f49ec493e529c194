// The vectors of memory steps, and their share of the two passes.
#pragma once

#include <algorithm>
#include <array>

#include "geometry/geometry.hpp"
#include "kernels/pair_store.hpp"
#include "kernels/workspace.hpp"
#include "method/memory_plan.hpp"
#include "method/secant_table.hpp"

namespace a2gd {

/// Holds pairs (s, y) of a step and its change of residual, and one candidate. A step starts from
/// the base point x + shift * (newest s), whose residual is taken to be r + shift * (newest y);
/// neither is ever stored.
///
/// It starts with room for one pair in double precision, which is all that a quadratic needs: a
/// smooth step then reads 10 vectors and writes 3. With m pairs in single precision, it reads the
/// bytes of 2 m + 6 vectors and writes those of 2.
class SecantPairs {
 public:
  SecantPairs(const Workspace& work, Geometry& geometry, const MemoryPlan& plan, bool isFused);

  int size() const { return size_; }
  bool holdsOnlyOne() const { return capacity_ < plan_.pairs; }

  /// Makes room for all the pairs of the plan, and from now on learns a diagonal H0 from them,
  /// unless a PC is H0.
  void grow(const Workspace& work);
  /// Raises the pairs of the plan.
  void widen(const Workspace& work, int pairs);
  /// For a PC that has become H0, or has ceased to be. Only in the second case may there be pairs.
  void fitFirstMatrix(const Workspace& work);
  int plannedPairs() const { return plan_.pairs; }

  // ---- For StepKernel

  /// target = x + move
  void addCombination(Sweep& sweep, const Combination& move, const Workspace& work,
                      Column target) const;
  PairColumns newest(Sweep& sweep) const { return store_.read(sweep, slots_[size_ - 1]); }
  void beginCandidate(double shift);
  /// Where the kernel writes the candidate.
  PairColumns candidate(Sweep& sweep) const { return store_.beginWrite(sweep, slots_[size_]); }
  /// `r` is the residual at the new point, and `descent` what a PC has made of it.
  void measureCandidate(Sweep& sweep, const PairColumns& candidate, Column r, Column descent);
  template <class Visit>
  void forEachSum(Visit&& visit) {
    const auto each = [&](auto* sums, std::size_t count) {
      const std::size_t reals = count * sizeof(*sums) / sizeof(double);
      std::for_each_n(reinterpret_cast<double*>(sums), reals, std::ref(visit));
    };
    each(&products_.candidate, 1);
    each(products_.kept.data(), kept());
    each(products_.gram.data(), measuresGram() ? (kept() + 1) * (kept() + 2) / 2 : 0);
    each(&products_.descent2, store_.storesScaledChange() ? 1 : 0);
    each(&diagonalSums_, learnt() ? 1 : 0);
  }

  // ---- After a measurement

  const CandidateProducts& candidateProducts() const { return products_.candidate; }

  /// Moves on to the new point, here and in the table. The candidate joins if `append` is set.
  void advance(SecantTable& table, bool append);
  void keepNewest(SecantTable& table, int count);

  /// When reading, call grow() first if the saved pairs had grown.
  template <class Archive>
  void persist(Archive& archive, const Workspace& work) {
    archive("size", size_);
    if (size_ < 0 || size_ > capacity_) throw archive.fault("it is damaged");
    if (geometry_.learntDiagonal()) archive.part("diagonal", *geometry_.learntDiagonal());
    const Owned<Vec> s = duplicate(work.y), y = duplicate(work.y);
    const Owned<Vec> z = work.current.descent ? duplicate(work.y) : Owned<Vec>();
    for (int i = 0; i < size_; ++i) {
      if (!archive.isReading()) exportPair(i, s, y, z);
      archive.vec(concat(i, "/s"), s).vec(concat(i, "/y"), y).vec(concat(i, "/z"), z);
      if (archive.isReading()) importPair(i, s, y, z);
    }
  }

 private:
  void exportPair(int index, Vec s, Vec y, Vec z) const;
  void importPair(int index, Vec s, Vec y, Vec z);
  /// How many of the pairs stay beside the next candidate.
  int kept() const { return std::min(size_, capacity_ - 1); }
  bool changesDiagonal() const { return learnt() && learnt()->isChanging(); }
  bool measuresGram() const { return changesDiagonal() || isGramStale_; }
  LearntDiagonal* learnt() const {
    return geometry_.found() ? nullptr : geometry_.learntDiagonal();
  }
  void reallocate(const Workspace& work, int capacity);
  template <int kGroup>
  void combineGroup(Sweep& sweep, const Combination& move, int first,
                    const std::array<Column, 5>& columns) const;
  void measureGroup(Sweep& sweep, int first, Column scales, Column r);
  void measureGram(Sweep& sweep, Column scales);

  Geometry& geometry_;
  MemoryPlan plan_;
  bool isFused_;
  int capacity_ = 1;
  int size_ = 0;
  bool isGramStale_ = false;
  PairStore store_;
  std::array<int, Settings::kMostPairs + 1> slots_{};  ///< oldest pair first, then the candidate
  double shift_ = 0;                                   ///< of the last step
  PairProducts products_{};
  LearntDiagonal::Sums diagonalSums_;
};

}  // namespace a2gd
