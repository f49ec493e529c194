// The constraint sum_i weight_i x_i = s, or <= s, within bounds: the simplex, a volume constraint.
#include "terms/level_set.hpp"
#include "terms/term_choice.hpp"

namespace a2gd {
namespace {

constexpr TermParameter kSum{"sum", TermParameter::Type::real,
                             "Value of the weighted sum; by default 1"};
constexpr TermParameter kAtMost{"at_most", TermParameter::Type::flag,
                                "Let the weighted sum be less"};

struct WeightedSum : PiecewiseLinear {
  template <class T>
  static EntryPath<T> path(const T& w, const T& speed, double multiplier, const T& lower,
                           const T& upper) {
    return {w - multiplier * speed, speed, lower, upper};
  }
  template <class T>
  static T measure(const T& x) {
    return x;
  }
  template <class T>
  static T slope(const T&, const T& speed) {
    return speed;
  }
};

void requireReachableSum(Vec x, double sum, bool atMost, Vec weights, const Box& box) {
  struct Range {
    double least, leastSize, most, mostSize;
  } range{};
  Sweep sweep(x);
  sweep.forEachPart([&] {
    const Column a = sweep.readOrOnes(weights), l = sweep.read(box.lower),
                 u = sweep.read(box.upper);
    sweep.sum(range, [=](auto at) {
      const auto low = ifPositive(at(a), at(l), at(u)), high = ifPositive(at(a), at(u), at(l));
      return Range{dot(at(a), low), dot(magnitude(at(a)), magnitude(low)), dot(at(a), high),
                   dot(magnitude(at(a)), magnitude(high))};
    });
  });
  allReduceInPlace(sweep.comm(), &range.least, 4);
  const bool isLow = isOutOfReach(sum, range.least, range.leastSize);
  if (!isLow && (atMost || !isOutOfReach(-sum, -range.most, range.mostSize))) return;
  throw Error(concat("the constraint's set is empty: the weighted sum must be ",
                     atMost ? "at most " : "", sum, ", but within the bounds it is at ",
                     isLow ? "least " : "most ", isLow ? range.least : range.most));
}

std::unique_ptr<Term> makeSum(const TermChoice& choice, Vec x, Box& box) {
  const double sum = choice.number(kSum, 1);
  const bool atMost = choice.number(kAtMost) != 0;
  Owned<Vec> weights = choice.vec(kWeights, x);
  requireLayoutOf(x, weights, "weights");
  requireFinite(weights, "weight");
  requireReachableSum(x, sum, atMost, weights, box);
  return std::make_unique<LevelSet<WeightedSum>>(x, sum, atMost, std::move(weights),
                                                 std::exchange(box, {}));
}

}  // namespace

extern const TermKind kSumTerm{
    TAO_A2GD_PROX_SUM, "sum", makeSum, {&kSum, &kAtMost, &kWeights}, &kSum};

}  // namespace a2gd

PetscErrorCode TaoA2GDSetSum(Tao tao, PetscReal sum, PetscBool atMost, Vec weights) {
  using namespace a2gd;
  return chooseTerm(tao, __func__, kSumTerm, [=](TermChoice& choice) {
    choice.set(kSum, sum);
    choice.set(kAtMost, atMost ? 1.0 : 0.0);
    choice.set(kWeights, weights);
  });
}
