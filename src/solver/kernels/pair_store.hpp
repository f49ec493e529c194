// Where the vectors of secant pairs are kept: in Vecs, or in single precision.
#pragma once

#include <array>
#include <vector>

#include "support/sweep.hpp"

namespace a2gd {

/// z = M^-1 y where a PC applies the metric, and otherwise y again.
struct PairColumns {
  Column s, y, z;
  static PairColumns zeros(const Sweep& sweep) {
    return {sweep.zeros(), sweep.zeros(), sweep.zeros()};
  }
};

inline void copyPair(Sweep& sweep, const PairColumns& from, const PairColumns& to) {
  sweep.map([=](auto at) {
    at.store(to.s, at(from.s));
    at.store(to.y, at(from.y));
    at.store(to.z, at(from.z));
  });
}

/// A stored vector's entries are scale * column.
template <class Entries>
struct Scaled {
  Entries column;
  double scale = 1;
};

class PairStore {
 public:
  enum Member { kStep, kChange, kScaledChange };

  /// A narrow store needs a fused Sweep. Each of its blocks has a power of two for a scale, so that
  /// no magnitude of f or x overflows.
  PairStore(Vec model, int slots, bool storesScaledChange, bool isNarrow);

  bool storesScaledChange() const { return members_ > 2; }
  bool isNarrow() const { return isNarrow_; }

  /// Calls visit(get), where get(slot, member) is the Scaled part. Slot -1 reads as zeros.
  template <class Visit>
  void open(Sweep& sweep, Visit&& visit) const {
    if (isNarrow_)
      return visit([&](int slot, Member member) { return narrow(sweep, slot, member); });
    visit([&](int slot, Member member) {
      return Scaled<Column>{sweep.read(slot < 0 ? nullptr : vecs_[index(slot, member)].get())};
    });
  }

  /// In double precision.
  PairColumns read(Sweep& sweep, int slot) const;

  /// Columns to fill, and then to hand to finishWrite().
  PairColumns beginWrite(Sweep& sweep, int slot) const;
  void finishWrite(Sweep& sweep, int slot, const PairColumns& pair);
  void write(Sweep& sweep, int slot, const PairColumns& pair);

 private:
  std::size_t index(int slot, Member member) const {
    return static_cast<std::size_t>(slot) * members_ + std::min<int>(member, members_ - 1);
  }
  /// The vectors of one block lie together, so that a pass reads one stream.
  std::size_t blockIndex(const Sweep& sweep, int slot, Member member) const {
    return index(slots_, kStep) * (sweep.first() / kBlockSize) + index(slot, member);
  }
  Scaled<NarrowColumn> narrow(const Sweep& sweep, int slot, Member member) const;

  struct alignas(64) NarrowBlock {
    std::array<float, kBlockSize> entries;
  };

  int slots_;
  int members_;
  bool isNarrow_;
  std::vector<Owned<Vec>> vecs_;
  std::vector<NarrowBlock> blocks_;
  std::vector<double> scales_;
};

}  // namespace a2gd
