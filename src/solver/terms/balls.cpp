// The balls of the weighted l1 and l2 norms, within bounds.
#include "terms/level_set.hpp"
#include "terms/term_choice.hpp"

namespace a2gd {
namespace {

constexpr TermParameter kBallRadius{"radius", TermParameter::Type::factor, "Radius of the ball"};

struct L1Ball : PiecewiseLinear {
  static constexpr int kPower = 1;

  /// Soft thresholding: the entry moves towards 0, and no further.
  template <class T>
  static EntryPath<T> path(const T& w, const T& pace, double multiplier, const T& lower,
                           const T& upper) {
    const T speed = ifPositive(w, pace, -pace), innermost = smaller(larger(lower, 0), upper);
    return {w - multiplier * speed, speed, ifPositive(w, innermost, lower),
            ifPositive(w, upper, innermost)};
  }
  template <class T>
  static T measure(const T& x) {
    return magnitude(x);
  }
  template <class T>
  static T slope(const T&, const T& speed) {
    return magnitude(speed);
  }
};

struct L2Ball {
  static constexpr int kPower = 2;

  template <class T>
  static EntryPath<T> path(const T& w, const T& pace, double multiplier, const T& lower,
                           const T& upper) {
    const T factor = 1 / (1 + multiplier * pace), free = factor * w;
    return {free, factor * pace * free, lower, upper};
  }
  template <class T>
  static T measure(const T& x) {
    return x * x;
  }
  template <class T>
  static T slope(const T& x, const T& speed) {
    return 2 * magnitude(x * speed);
  }

  /// On the reciprocal of the norm, which is linear without weights, bounds and a metric.
  static double newtonStep(double total, double level, double rate) {
    return 2 * (total / rate) * (std::sqrt(total / level) - 1);
  }
};

/// Moves each bound of an entry with a positive weight to the entry's value nearest to 0.
Box innermostFace(Vec x, Vec weights, const Box& box) {
  const Owned<Vec> lowers = duplicate(x), uppers = duplicate(x);
  Sweep sweep(x);
  sweep.forEachPart([&] {
    const Column a = sweep.readOrOnes(weights), l = sweep.read(box.lower),
                 u = sweep.read(box.upper);
    sweep.map([=, low = sweep.write(lowers), high = sweep.write(uppers)](auto at) {
      const auto innermost = smaller(larger(at(l), 0), at(u));
      at.store(low, ifPositive(at(a), innermost, at(l)));
      at.store(high, ifPositive(at(a), innermost, at(u)));
    });
  });
  return {x, -kInfinity, kInfinity, lowers, uppers};
}

template <class Shape>
double leastTotal(Vec x, Vec weights, const Box& box) {
  double share = 0;
  Sweep sweep(x);
  sweep.forEachPart([&] {
    const Column a = sweep.readOrOnes(weights), l = sweep.read(box.lower),
                 u = sweep.read(box.upper);
    sweep.sum(share, [=](auto at) {
      return dot(at(a), Shape::measure(smaller(larger(at(l), 0), at(u))));
    });
  });
  return allReduce(sweep.comm(), share);
}

template <class Shape>
std::unique_ptr<Term> makeBall(const TermChoice& choice, Vec x, Box& box) {
  Owned<Vec> weights = choice.vec(kWeights, x);
  requireLayoutOf(x, weights, "weights");
  requireValidWeights(weights);
  const double radius = choice.number(kBallRadius);
  const double level = std::min(std::pow(radius, Shape::kPower), Box::kNone),
               least = leastTotal<Shape>(x, weights, box);
  if (isOutOfReach(level, least, least)) {
    throw Error(concat("the constraint's set is empty: the ball has the radius ", radius,
                       ", but within the bounds the norm is at least ",
                       std::pow(least, 1.0 / Shape::kPower)));
  }
  if (level <= least) {  // the multiplier may be infinite
    box = innermostFace(x, weights, box);
    return nullptr;
  }
  return std::make_unique<LevelSet<Shape>>(x, level, true, std::move(weights),
                                           std::exchange(box, {}));
}

PetscErrorCode chooseBall(Tao tao, const char* function, const TermKind& kind, double radius,
                          Vec weights) {
  return chooseTerm(tao, function, kind, [=](TermChoice& choice) {
    choice.set(kBallRadius, radius);
    choice.set(kWeights, weights);
  });
}

}  // namespace

extern const TermKind kL1BallTerm{
    TAO_A2GD_PROX_L1_BALL, "l1_ball", makeBall<L1Ball>, {&kBallRadius, &kWeights}};
extern const TermKind kL2BallTerm{
    TAO_A2GD_PROX_L2_BALL, "l2_ball", makeBall<L2Ball>, {&kBallRadius, &kWeights}};

}  // namespace a2gd

PetscErrorCode TaoA2GDSetL1Ball(Tao tao, PetscReal radius, Vec weights) {
  return a2gd::chooseBall(tao, __func__, a2gd::kL1BallTerm, radius, weights);
}

PetscErrorCode TaoA2GDSetL2Ball(Tao tao, PetscReal radius, Vec weights) {
  return a2gd::chooseBall(tao, __func__, a2gd::kL2BallTerm, radius, weights);
}
