#include "kernels/secant_pairs.hpp"

#include <numeric>

namespace a2gd {
namespace {

/// Pairs that one loop takes, so that the vectors that all of them meet are read seldom.
constexpr int kPairsPerLoop = 4;

template <class Make, int... kIndex>
auto arrayOf(Make&& make, std::integer_sequence<int, kIndex...>) {
  return std::array{make(kIndex)...};
}

template <class Term, int... kIndex>
auto sumOf(Term&& term, std::integer_sequence<int, kIndex...>) {
  return (term(kIndex) + ...);
}

}  // namespace

SecantPairs::SecantPairs(const Workspace& work, Geometry& geometry, const MemoryPlan& plan,
                         bool isFused)
    : geometry_(geometry),
      plan_(plan),
      isFused_(isFused),
      store_(work.y, 2, work.current.descent != nullptr, false) {
  geometry.stopLearning();
  std::iota(slots_.begin(), slots_.end(), 0);
}

void SecantPairs::grow(const Workspace& work) {
  geometry_.startLearning(work.y, plan_.holdOfDiagonal);
  if (holdsOnlyOne()) reallocate(work, plan_.pairs);
}

void SecantPairs::widen(const Workspace& work, int pairs) {
  const bool hasGrown = !holdsOnlyOne();
  plan_.pairs = pairs;
  if (hasGrown) reallocate(work, pairs);
}

void SecantPairs::fitFirstMatrix(const Workspace& work) {
  if (store_.storesScaledChange() != (work.current.descent != nullptr)) reallocate(work, capacity_);
  isGramStale_ = true;
}

void SecantPairs::reallocate(const Workspace& work, int capacity) {
  capacity_ = capacity;
  PairStore other(work.y, capacity + 1, work.current.descent != nullptr,
                  plan_.isLarge && isFused_ && !holdsOnlyOne());
  Sweep sweep(work.y, isFused_);
  for (int i = 0; i < size_; ++i) {
    sweep.forEachPart([&] {
      const PairColumns pair = store_.read(sweep, slots_[i]);
      other.write(sweep, i, {pair.s, pair.y, other.storesScaledChange() ? pair.z : pair.y});
    });
  }
  store_ = std::move(other);
  std::iota(slots_.begin(), slots_.end(), 0);
}

/// target = origin + (older + the group's share of the move, with descent d if d is not zeros)
template <int kGroup>
void SecantPairs::combineGroup(Sweep& sweep, const Combination& move, int first,
                               const std::array<Column, 5>& columns) const {
  constexpr auto kEach = std::make_integer_sequence<int, kGroup>();
  store_.open(sweep, [&](auto get) {
    const auto weighted = [&](PairStore::Member member, const auto& coefficients) {
      return arrayOf(
          [&](int k) {
            auto vector = get(first + k < size_ ? slots_[first + k] : -1, member);
            vector.scale *= first + k < size_ ? coefficients[first + k] : 0;
            return vector;
          },
          kEach);
    };
    sweep.map([columns, kEach, s = weighted(PairStore::kStep, move.step), descent = move.descent,
               z = weighted(PairStore::kScaledChange, move.change)](auto at) {
      const auto& [target, origin, older, diagonal, d] = columns;
      const auto steps = sumOf([&](int k) { return s[k].scale * at(s[k].column); }, kEach);
      const auto changes = sumOf([&](int k) { return z[k].scale * at(z[k].column); }, kEach);
      at.store(target,
               at(origin) + (at(older) + steps + at(diagonal) * (changes + descent * at(d))));
    });
  });
}

void SecantPairs::addCombination(Sweep& sweep, const Combination& move, const Workspace& work,
                                 Column target) const {
  const Point& from = work.current;
  const Column x = sweep.read(from.x), diagonal = sweep.readOrOnes(geometry_.firstDiagonal());
  const Column d = sweep.read(from.descent ? from.descent.get() : from.residualOrGradient());
  const Column none = sweep.zeros();
  Column older = none;
  int first = 0;
  for (; first + kPairsPerLoop < size_; first += kPairsPerLoop) {
    const Column sum = first == 0 ? sweep.scratch() : older;
    combineGroup<kPairsPerLoop>(sweep, move, first, {sum, none, older, diagonal, none});
    older = sum;
  }
  const std::array<Column, 5> last{target, x, older, diagonal, d};
  if (size_ - first <= 1) return combineGroup<1>(sweep, move, first, last);
  combineGroup<kPairsPerLoop>(sweep, move, first, last);
}

void SecantPairs::beginCandidate(double shift) {
  shift_ = shift;
  if (learnt()) learnt()->beginPass();
  forEachSum([](double& sum) { sum = 0; });
}

void SecantPairs::measureGroup(Sweep& sweep, int first, Column scales, Column r) {
  constexpr auto kEach = std::make_integer_sequence<int, kPairsPerLoop>();
  const int count = std::min(kPairsPerLoop, kept() - first);
  store_.open(sweep, [&](auto get) {
    const auto group = [&](PairStore::Member member) {
      return arrayOf(
          [&](int k) { return get(k < count ? slots_[size_ - kept() + first + k] : -1, member); },
          kEach);
    };
    const auto s = group(PairStore::kStep), z = group(PairStore::kScaledChange);
    std::array<ResidualProducts, kPairsPerLoop> products{};
    sweep.sum(products, [=](auto at) {
      const auto scaled = at(scales) * at(r);
      return arrayOf(
          [&](int k) {
            return ResidualProducts{dot(at(s[k].column), at(r)), dot(at(z[k].column), scaled)};
          },
          kEach);
    });
    for (int k = 0; k < count; ++k) {
      products_.kept[first + k].step += s[k].scale * products[k].step;
      products_.kept[first + k].change += z[k].scale * products[k].change;
    }
  });
}

void SecantPairs::measureGram(Sweep& sweep, Column scales) {
  store_.open(sweep, [&](auto get) {
    double* gram = products_.gram.data();
    for (int i = size_ - kept(); i <= size_; ++i) {
      for (int j = size_ - kept(); j <= i; ++j) {
        const auto a = get(slots_[i], PairStore::kChange), b = get(slots_[j], PairStore::kChange);
        double product = 0;
        sweep.sum(product, [=](auto at) { return dot(at(scales) * at(a.column), at(b.column)); });
        *gram++ += a.scale * product * b.scale;
      }
    }
  });
}

void SecantPairs::measureCandidate(Sweep& sweep, const PairColumns& candidate, Column r,
                                   Column descent) {
  store_.finishWrite(sweep, slots_[size_], candidate);
  if (learnt() && learnt()->isLearning()) {
    if (size_ > 0) {
      const PairColumns last = newest(sweep);
      learnt()->learn(sweep, last.s, last.y, geometry_.inverseDiagonal());
    }
    learnt()->measure(sweep, candidate.s, candidate.y, geometry_.inverseDiagonal(), diagonalSums_);
  }
  const Column diagonal =
      changesDiagonal() ? learnt()->latest(sweep) : sweep.readOrOnes(geometry_.firstDiagonal());
  sweep.sum(products_.candidate, [=, pair = candidate](auto at) {
    const auto z = at(diagonal) * at(pair.z);
    return CandidateProducts{
        {dot(at(pair.s), at(r)), dot(z, at(r))}, dot(at(pair.s), at(pair.y)), dot(z, at(pair.y))};
  });
  if (store_.storesScaledChange()) {
    sweep.sum(products_.descent2, [=](auto at) { return dot(at(r), at(descent)); });
  }
  for (int first = 0; first < kept(); first += kPairsPerLoop)
    measureGroup(sweep, first, diagonal, r);
  if (measuresGram()) measureGram(sweep, diagonal);
}

void SecantPairs::exportPair(int index, Vec s, Vec y, Vec z) const {
  Sweep sweep(s, isFused_);
  sweep.forEachPart([&] {
    copyPair(sweep, store_.read(sweep, slots_[index]),
             {sweep.write(s), sweep.write(y), sweep.write(z ? z : y)});
  });
}

void SecantPairs::importPair(int index, Vec s, Vec y, Vec z) {
  Sweep sweep(s, isFused_);
  sweep.forEachPart([&] {
    store_.write(sweep, slots_[index], {sweep.read(s), sweep.read(y), sweep.read(z ? z : y)});
  });
}

void SecantPairs::keepNewest(SecantTable& table, int count) {
  count = std::min(count, size_);
  table.keepNewest(count);
  // The dropped slots go right behind the candidate's, and so are used again while in cache.
  std::rotate(slots_.begin(), slots_.begin() + (size_ - count), slots_.begin() + size_ + 1);
  size_ = count;
}

void SecantPairs::advance(SecantTable& table, bool append) {
  keepNewest(table, kept());
  table.update(products_, shift_, measuresGram(), append);
  isGramStale_ = false;
  if (learnt()) learnt()->advance(append ? diagonalSums_ : LearntDiagonal::Sums());
  if (append) ++size_;
}

}  // namespace a2gd
