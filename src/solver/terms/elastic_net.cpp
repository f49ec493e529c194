// Weighted l1 and the elastic net, within bounds.
#include "terms/separable_term.hpp"
#include "terms/term_choice.hpp"

namespace a2gd {
namespace {

/// g(x) = sum_i weight_i (l1 |x_i| + ridge x_i^2 / 2), with x counted from the shift
class ElasticNet : public SeparableTerm {
 public:
  ElasticNet(double l1, double ridge, Owned<Vec> weights, Owned<Vec> shift, Box box)
      : l1_(l1),
        ridge_(ridge),
        weights_(1, std::move(weights)),
        shift_(0, std::move(shift)),
        box_(std::move(box)) {}

  Box* bounds() override { return &box_; }

  void proxPart(Sweep& sweep, Column w, double step, Column scales, Column x) const override {
    sweep.map([=, g = partOf(sweep)](auto at) {
      const auto t = step * at(scales) * at(g.weights);
      const auto unbounded =
          at(g.shift) + softThreshold(at(w) - at(g.shift), g.l1 * t) / (1 + g.ridge * t);
      at.store(x, clamped(unbounded, at(g.lower), at(g.upper)));
    });
  }

  double leastResidual(Sweep& sweep, Column x, Column gradient, Column residual) const override {
    double share = 0;
    sweep.sum(share, [=, g = partOf(sweep)](auto at) {
      const auto offset = at(x) - at(g.shift);
      const auto smooth = at(gradient) + g.ridge * at(g.weights) * offset;
      const auto kink = g.l1 * at(g.weights);
      const auto leftSlope = smooth + ifPositive(offset, kink, -kink);
      const auto rightSlope = smooth + ifPositive(-offset, -kink, kink);
      at.store(residual, ifPositive(at(x) - at(g.lower), larger(leftSlope, 0), 0) +
                             ifPositive(at(g.upper) - at(x), smaller(rightSlope, 0), 0));
      return dot(at(g.weights), g.l1 * magnitude(offset) + g.ridge / 2 * offset * offset);
    });
    return share;
  }

  void moveWithinPiece(Sweep& sweep, Column x, Column residual, Column target,
                       Column moved) const override {
    sweep.map([=, g = partOf(sweep)](auto at) {
      const auto from = at(x), lower = at(g.lower), upper = at(g.upper);
      const auto kink = g.l1 * at(g.weights), offset = from - at(g.shift);
      const auto positiveFrom = ifPositive(kink, larger(lower, at(g.shift)), lower);
      const auto negativeTo = ifPositive(kink, smaller(upper, at(g.shift)), upper);
      const auto room = smaller(from - ifPositive(-offset, lower, positiveFrom),
                                ifPositive(offset, upper, negativeTo) - from);
      const auto low =
          ifPositive(larger(room, at(residual)), ifPositive(offset, positiveFrom, lower), from);
      const auto high =
          ifPositive(larger(room, -at(residual)), ifPositive(-offset, negativeTo, upper), from);
      at.store(moved, clamped(at(target), low, high));
    });
  }

  Column meanSlope(Sweep& sweep, Column from, Column to) const override {
    const Column slope = sweep.scratch();
    sweep.map([=, g = partOf(sweep)](auto at) {
      const auto a = at(from) - at(g.shift), b = at(to) - at(g.shift);
      const auto way = magnitude(a) + magnitude(b);
      const auto meanSign = (a + b) / ifPositive(way, way, 1);
      at.store(slope, at(g.weights) * (g.l1 * meanSign + g.ridge * (0.5 * (a + b))));
    });
    return slope;
  }

 private:
  struct Part {
    double l1, ridge;
    Column weights, shift, lower, upper;
  };

  Part partOf(Sweep& sweep) const {
    return {l1_,
            ridge_,
            sweep.read(weights_),
            sweep.read(shift_),
            sweep.read(box_.lower),
            sweep.read(box_.upper)};
  }

  double l1_;
  double ridge_;
  Coefficient weights_;
  Coefficient shift_;
  Box box_;
};

std::unique_ptr<Term> makeElasticNet(const TermChoice& choice, Vec x, Box& box) {
  const double l1 = choice.number(kLambda), ridge = choice.number(kRidge);
  if (l1 + ridge == 0) return nullptr;
  Owned<Vec> weights = choice.vec(kWeights, x);
  requireLayoutOf(x, weights, "weights");
  requireValidWeights(weights);
  Owned<Vec> shift = choice.vec(kShift, x);
  requireLayoutOf(x, shift, "parameters of the l1 TaoTerm");
  return std::make_unique<ElasticNet>(l1, ridge, std::move(weights), std::move(shift),
                                      std::exchange(box, {}));
}

}  // namespace

extern const TermKind kL1Term{
    TAO_A2GD_PROX_L1, "l1", makeElasticNet, {&kLambda, &kWeights}, &kLambda};
extern const TermKind kElasticNetTerm{TAO_A2GD_PROX_ELASTIC_NET,
                                      "elastic_net",
                                      makeElasticNet,
                                      {&kLambda, &kRidge, &kWeights},
                                      &kRidge};

}  // namespace a2gd

PetscErrorCode TaoA2GDSetL1(Tao tao, PetscReal lambda, Vec weights) {
  using namespace a2gd;
  return chooseTerm(tao, __func__, kL1Term, [=](TermChoice& choice) {
    choice.set(kLambda, lambda);
    choice.set(kWeights, weights);
  });
}

PetscErrorCode TaoA2GDSetElasticNet(Tao tao, PetscReal lambda, PetscReal ridge, Vec weights) {
  using namespace a2gd;
  return chooseTerm(tao, __func__, kElasticNetTerm, [=](TermChoice& choice) {
    choice.set(kLambda, lambda);
    choice.set(kRidge, ridge);
    choice.set(kWeights, weights);
  });
}
