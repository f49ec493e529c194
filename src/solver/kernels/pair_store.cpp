#include "kernels/pair_store.hpp"

#include <cmath>

#include "support/large_vector.hpp"

namespace a2gd {

PairStore::PairStore(Vec model, int slots, bool storesScaledChange, bool isNarrow)
    : slots_(slots), members_(storesScaledChange ? 3 : 2), isNarrow_(isNarrow) {
  const std::size_t vectors = index(slots, kStep);
  if (isNarrow) {
    scales_.resize(vectors * (localSize(model) / kBlockSize + 1));
    reserveLarge(blocks_, scales_.size());
    blocks_.resize(scales_.size());
  }
  while (!isNarrow && vecs_.size() < vectors) vecs_.push_back(duplicate(model));
}

Scaled<NarrowColumn> PairStore::narrow(const Sweep& sweep, int slot, Member member) const {
  static NarrowBlock zeros{};
  if (slot < 0) return {{zeros.entries.data()}};
  const std::size_t at = blockIndex(sweep, slot, member);
  return {{const_cast<float*>(blocks_[at].entries.data())}, scales_[at]};
}

PairColumns PairStore::read(Sweep& sweep, int slot) const {
  const auto get = [&](Member member) {
    if (!isNarrow_) return sweep.read(vecs_[index(slot, member)]);
    const Column wide = sweep.scratch();
    sweep.map([=, in = narrow(sweep, slot, member)](auto at) {
      at.store(wide, in.scale * at(in.column));
    });
    return wide;
  };
  const Column s = get(kStep), y = get(kChange);
  return {s, y, members_ > 2 ? get(kScaledChange) : y};
}

PairColumns PairStore::beginWrite(Sweep& sweep, int slot) const {
  const auto get = [&](Member member) {
    return isNarrow_ ? sweep.scratch() : sweep.write(vecs_[index(slot, member)]);
  };
  const Column s = get(kStep), y = get(kChange);
  return {s, y, members_ > 2 ? get(kScaledChange) : y};
}

void PairStore::finishWrite(Sweep& sweep, int slot, const PairColumns& pair) {
  const std::array<Column, 3> columns{pair.s, pair.y, pair.z};
  for (int k = 0; isNarrow_ && k < members_; ++k) {
    const auto member = static_cast<Member>(k);
    const Column in = columns[k];
    double sum = 0;
    sweep.sum(sum, [=](auto at) { return dot(magnitude(at(in)), 1); });
    const double scale = std::isnormal(sum) ? std::ldexp(1.0, std::ilogb(sum)) : 1;
    scales_[blockIndex(sweep, slot, member)] = scale;
    sweep.map([in, factor = 1 / scale, out = narrow(sweep, slot, member).column](auto at) {
      at.store(out, factor * at(in));
    });
  }
}

void PairStore::write(Sweep& sweep, int slot, const PairColumns& pair) {
  const PairColumns target = beginWrite(sweep, slot);
  copyPair(sweep, pair, target);
  finishWrite(sweep, slot, target);
}

}  // namespace a2gd
