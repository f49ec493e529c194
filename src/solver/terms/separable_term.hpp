// A box, weighted l1 and the elastic net, in any combination and in a diagonal metric.
#pragma once

#include <limits>

#include "support/blocks.hpp"
#include "support/owned.hpp"
#include "support/vec_array.hpp"
#include "terms/proximal_term.hpp"
#include "terms/scalar_term.hpp"

namespace a2gd {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// g(x) = sum_i weight_i (l1 |x_i| + ridge x_i^2 / 2), within the bounds. Any Vec may be null.
class SeparableTerm : public ProximalTerm {
 public:
  /// A bound of this size or more is no bound.
  static constexpr double kHugeBound = 1e20;

  struct Data {
    double l1 = 0;
    double ridge = 0;
    double lower = -kInfinity;  ///< for every entry, on top of `lowerBounds`
    double upper = kInfinity;
    Owned<Vec> weights;
    Owned<Vec> lowerBounds;
    Owned<Vec> upperBounds;
    Owned<Vec> inverseMetric;  ///< the diagonal of M^-1, which scales each entry's step
  };

  /// The coefficients of up to kBlockSize entries.
  struct Block {
    ScalarTerm uniform;
    const double* weights;
    const double* lowerBounds;
    const double* upperBounds;
    const double* inverseMetric;

    ScalarTerm operator[](PetscInt i) const {
      const double lower = lowerBounds[i] <= -kHugeBound ? -kInfinity : lowerBounds[i];
      const double upper = upperBounds[i] >= kHugeBound ? kInfinity : upperBounds[i];
      return {uniform.l1 * weights[i], uniform.ridge * weights[i], larger(lower, uniform.lower),
              smaller(upper, uniform.upper)};
    }
  };

  /// Holds the local arrays. An absent Vec reads as a block of constants, so that one loop serves
  /// every combination at no cost in memory traffic.
  class View {
   public:
    explicit View(const SeparableTerm& term);
    Block block(PetscInt first) const;

   private:
    const Data& data_;
    ReadArray weights_, lowerBounds_, upperBounds_, inverseMetric_;
  };

  /// Throws if the data does not fit x, a weight is negative, or a lower bound exceeds its upper.
  SeparableTerm(Data data, Vec x);

  /// No finite bound and no penalty.
  bool isZero() const { return isZero_; }

  void setInverseMetric(Owned<Vec> diagonal) { data_.inverseMetric = std::move(diagonal); }
  Vec inverseMetric() const { return data_.inverseMetric; }

  /// Measures x - w in the metric.
  double prox(Vec w, double step, Vec x) const override;
  double value(Vec x) const override;

  /// Moves x into the box.
  void project(Vec x) const;

  /// residual = gradient + q, for the subgradient q at x that makes it least.
  void leastResidual(Vec x, Vec gradient, Vec residual) const;

 private:
  template <class Body>
  void forEachEntry(PetscInt size, Body&& body) const;
  void validate(Vec x);

  Data data_;
  bool isZero_ = false;
};

}  // namespace a2gd
