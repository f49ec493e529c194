#include "kernels/secant_pairs.hpp"

#include <algorithm>

namespace a2gd {

SecantPairs::SecantPairs(const Workspace& work, int capacity) : pairs_(capacity + 1) {
  for (Pair& pair : pairs_) {
    pair.step = duplicate(work.y);
    pair.change = duplicate(work.y);
    if (work.current.descent) pair.scaledChange = duplicate(work.y);
  }
}

void SecantPairs::learnDiagonal(const Workspace& work) {
  if (!work.current.descent) diagonal_.emplace(work.y, work.inverseMetric);
}

PairColumns SecantPairs::read(Sweep& sweep, int index) const {
  const Pair& pair = pairs_[index];
  return {sweep.read(pair.step), sweep.read(pair.change),
          sweep.read(pair.scaledChange ? pair.scaledChange : pair.change)};
}

void SecantPairs::addCombination(Sweep& sweep, const Combination& move, const Workspace& work,
                                 Column target) const {
  const Point& from = work.current;
  const Column x = sweep.read(from.x);
  const Column d = sweep.read(from.descent ? from.descent.get() : from.residualOrGradient());
  const Vec metric = from.descent ? nullptr : work.inverseMetric.get();
  const Column scales = sweep.readOrOnes(diagonal_ ? diagonal_->inUse() : metric);
  Column older = sweep.zeros();
  for (int j = 0; j + 1 < size_; ++j) {
    const Column sum = j == 0 ? sweep.scratch() : older;
    sweep.map([=, pair = read(sweep, j), a = move.step[j], b = move.change[j]](auto at) {
      at.store(sum, at(older) + a * at(pair.s) + b * at(scales) * at(pair.z));
    });
    older = sum;
  }
  const int last = std::max(size_ - 1, 0);
  sweep.map([=, pair = size_ > 0 ? newest(sweep) : PairColumns::zeros(sweep), a = move.step[last],
             b = move.change[last], c = move.descent](auto at) {
    at.store(target,
             at(x) + (at(older) + a * at(pair.s) + at(scales) * (b * at(pair.z) + c * at(d))));
  });
}

void SecantPairs::beginCandidate() {
  forEachSum([](double& sum) { sum = 0; });
  if (diagonal_) diagonal_->beginPass();
}

PairColumns SecantPairs::candidate(Sweep& sweep) const {
  const Pair& slot = pairs_[size_];
  return {sweep.write(slot.step), sweep.write(slot.change),
          sweep.write(slot.scaledChange ? slot.scaledChange : slot.change)};
}

void SecantPairs::measureCandidate(Sweep& sweep, const Workspace& work,
                                   const PairColumns& candidate, Column r) {
  const Column s = candidate.s, y = candidate.y;
  Column scales = sweep.readOrOnes(work.current.descent ? nullptr : work.inverseMetric.get());
  if (diagonal_) {
    const PairColumns last = size_ > 0 ? read(sweep, size_ - 1) : PairColumns::zeros(sweep);
    scales = diagonal_->learn(sweep, last.s, last.y);
    diagonal_->measure(sweep, s, y, sums_.diagonal);
  }
  double* gram = sums_.gram.data();
  for (int i = 0; i <= kept_; ++i) {
    const PairColumns pair = i < kept_ ? read(sweep, size_ - kept_ + i) : candidate;
    sweep.sum(sums_.products[i], [=](auto at) {
      const auto scaled = at(scales) * at(pair.z);
      return PairProducts{dot(at(pair.s), at(y)), dot(scaled, at(y)), dot(at(pair.s), at(r)),
                          dot(scaled, at(r))};
    });
    for (int j = 0; diagonal_ && i < kept_ && j <= i; ++j) {
      sweep.sum(*gram++, [=, other = read(sweep, size_ - kept_ + j).y](auto at) {
        return dot(at(scales) * at(pair.z), at(other));
      });
    }
  }
}

void SecantPairs::advance(SecantTable& table, bool append) {
  table.keepNewest(kept_);
  table.update(sums_.products.data(), diagonal_ ? sums_.gram.data() : nullptr, append);
  if (diagonal_) {
    diagonal_->adopt();
    if (append) diagonal_->expect(sums_.diagonal);
  }
  // The dropped pairs go right behind the live ones, so that the next candidate is still in cache.
  const auto live = pairs_.begin() + size_ + (append ? 1 : 0);
  std::rotate(pairs_.begin(), pairs_.begin() + (size_ - kept_), live);
  size_ = kept_ + (append ? 1 : 0);
}

}  // namespace a2gd
