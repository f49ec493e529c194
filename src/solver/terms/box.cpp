#include "terms/box.hpp"

#include <cmath>

#include "terms/separable_term.hpp"

namespace a2gd {
namespace {

struct Extreme {
  PetscInt index = 0;
  PetscReal value = 0;
};

Extreme leastEntry(Vec vec) {
  Extreme least;
  A2GD_CALL(VecMin(vec, &least.index, &least.value));
  return least;
}

double greatestEntry(Vec vec) {
  PetscReal value = 0;
  A2GD_CALL(VecMax(vec, nullptr, &value));
  return value;
}

/// Only this takes an array, and only on the way to an error.
template <class IsFaulty, class Describe>
void rejectEntry(Vec vec, IsFaulty&& isFaulty, Describe&& describe) {
  const ReadArray entries(vec);
  const PetscInt offset = firstIndex(vec);
  collectively(commOf(vec), [&] {
    for (PetscInt i = 0; i < entries.size(); ++i) {
      if (isFaulty(entries[i])) throw Error(describe(offset + i));
    }
  });
}

/// For lower bounds `sign` is 1, and for upper ones -1.
Owned<Vec> joinBounds(Vec x, double ofAll, Vec given, double sign) {
  const char* side = sign > 0 ? "lower" : "upper";
  requireLayoutOf(x, given, concat(side, " bounds").c_str());
  if (given && std::isnan(norm1(given))) {
    rejectEntry(
        given, [](double bound) { return std::isnan(bound); },
        [side](PetscInt i) { return concat("the ", side, " bound of entry ", i, " is NaN"); });
  }
  Owned<Vec> joined = duplicate(x);
  const Coefficient source(ofAll, Owned<Vec>::share(given));
  Sweep sweep(x);
  sweep.forEachPart([&] {
    sweep.map([=, in = sweep.read(source), out = sweep.write(joined)](auto at) {
      const auto bound = clamped(larger(sign * at(in), sign * ofAll), -Box::kHuge, Box::kNone);
      at.store(out, sign * ifPositive(bound + Box::kHuge, bound, -Box::kNone));
    });
  });
  return joined;
}

Coefficient compacted(Owned<Vec> values) {
  const double least = leastEntry(values).value;
  return least == greatestEntry(values) ? Coefficient(least) : Coefficient(0, std::move(values));
}

class BoxTerm : public SeparableTerm {
 public:
  explicit BoxTerm(Box box) : box_(std::move(box)) {}

  bool isIndicator() const override { return true; }
  Box* bounds() override { return &box_; }

  void proxPart(Sweep& sweep, Column w, double, Column, Column x) const override {
    const Column lower = sweep.read(box_.lower), upper = sweep.read(box_.upper);
    sweep.map([=](auto at) { at.store(x, clamped(at(w), at(lower), at(upper))); });
  }

  double leastResidual(Sweep& sweep, Column x, Column gradient, Column residual) const override {
    const Column lower = sweep.read(box_.lower), upper = sweep.read(box_.upper);
    sweep.map([=](auto at) {
      at.store(residual, ifPositive(at(x) - at(lower), larger(at(gradient), 0), 0) +
                             ifPositive(at(upper) - at(x), smaller(at(gradient), 0), 0));
    });
    return 0;
  }

  void moveWithinPiece(Sweep& sweep, Column x, Column residual, Column target,
                       Column moved) const override {
    const Column lower = sweep.read(box_.lower), upper = sweep.read(box_.upper);
    sweep.map([=](auto at) {
      const auto room = smaller(at(x) - at(lower), at(upper) - at(x));
      at.store(moved, ifPositive(larger(room, magnitude(at(residual))),
                                 clamped(at(target), at(lower), at(upper)), at(x)));
    });
  }

 private:
  Box box_;
};

}  // namespace

Box::Box(Vec x, double lowerOfAll, double upperOfAll, Vec lowers, Vec uppers) {
  if (!lowers && !uppers && lowerOfAll <= -kHuge && upperOfAll >= kHuge) return;
  Owned<Vec> low = joinBounds(x, lowerOfAll, lowers, 1);
  Owned<Vec> high = joinBounds(x, upperOfAll, uppers, -1);
  const Owned<Vec> room = duplicate(x);
  Sweep sweep(x);
  sweep.forEachPart([&] {
    sweep.map([l = sweep.read(low), u = sweep.read(high), out = sweep.write(room)](auto at) {
      at.store(out, smaller(at(u), kNone / 2) - larger(at(l), -kNone / 2));
    });
  });
  if (const Extreme least = leastEntry(room); least.value < 0) {
    const auto entryOf = [&](Vec vec) {
      const ReadArray entries(vec);
      const PetscInt local = least.index - firstIndex(vec);
      return allReduce(commOf(x), local >= 0 && local < entries.size() ? entries[local] : 0);
    };
    const double from = entryOf(low), to = entryOf(high);
    throw Error(concat("no value of entry ", least.index, " lies between its lower bound ", from,
                       " and its upper bound ", to));
  }
  lower = compacted(std::move(low));
  upper = compacted(std::move(high));
}

bool Box::contains(Vec x) const {
  if (!bindsAnything()) return true;
  double outside = 0;
  Sweep sweep(x);
  sweep.forEachPart([&] {
    sweep.sum(outside, [in = sweep.read(x), l = sweep.read(lower), u = sweep.read(upper)](auto at) {
      return dot(magnitude(at(in) - clamped(at(in), at(l), at(u))), 1.0);
    });
  });
  return allReduce(sweep.comm(), outside) == 0;
}

void Box::clamp(Vec x) const {
  Sweep sweep(x);
  sweep.forEachPart([&] {
    sweep.map([out = sweep.write(x), l = sweep.read(lower), u = sweep.read(upper)](auto at) {
      at.store(out, clamped(at(out), at(l), at(u)));
    });
  });
}

std::unique_ptr<Term> makeBoxTerm(Box box) { return std::make_unique<BoxTerm>(std::move(box)); }

void requireLayoutOf(Vec x, Vec values, const char* name) {
  if (!values) return;
  collectively(commOf(x), [&] {
    if (localSize(values) == localSize(x)) return;
    throw Error(concat("the ", name, " do not match the solution: ", localSize(values),
                       " entries against ", localSize(x), " on rank ", rankOf(commOf(x))));
  });
}

void requireFinite(Vec values, const char* name) {
  if (!values || std::isfinite(norm1(values))) return;
  rejectEntry(
      values, [](double value) { return !std::isfinite(value); },
      [name](PetscInt i) { return concat("the ", name, " of entry ", i, " is not finite"); });
}

void requireValidWeights(Vec weights) {
  if (!weights || (std::isfinite(norm1(weights)) && leastEntry(weights).value >= 0)) return;
  rejectEntry(
      weights, [](double weight) { return !(weight >= 0 && std::isfinite(weight)); },
      [](PetscInt i) { return concat("the weight of entry ", i, " is negative or not finite"); });
}

}  // namespace a2gd
