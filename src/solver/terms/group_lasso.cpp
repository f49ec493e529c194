// The group lasso, lambda sum_k weight_k |x_k|_2, within bounds.
#include <cmath>

#include "terms/groups.hpp"
#include "terms/multiplier_search.hpp"

namespace a2gd {
namespace {

/// In a metric with the inverse diagonal d, a group's prox is x_i = clamp(w_i size / (size + d_i)),
/// where `size` is 0 or the root of |x / size| = threshold. The reciprocal of that norm is nearly
/// linear in the size, and so suits Newton's method.
class GroupSize {
 public:
  double size() const { return size_; }
  bool isFound() const { return isFound_; }

  /// Takes |x / size|^2, and half the rate at which it falls.
  void advance(double squares, double rate, double threshold) {
    const double ratio = std::sqrt(squares) / threshold, step = (ratio - 1) * (squares / rate);
    isFound_ = true;
    if (threshold == 0 || !(ratio > 0) || (size_ == kLeast && ratio <= 1)) {
      size_ = 0;
    } else if (std::abs(ratio - 1) < 1e-9) {  // the next miss would be about its square
      size_ = larger(size_ + step, 0);
    } else if (search_.advance(1 - 1 / ratio, step)) {
      size_ = search_.multiplier();
      isFound_ = false;
    }
  }

 private:
  static constexpr double kLeast = 1e-70;  ///< stands for the limit at 0

  MultiplierSearch search_{kLeast, kLeast};
  double size_ = kLeast;
  bool isFound_ = false;
};

class GroupLasso : public Term {
 public:
  GroupLasso(double lambda, Groups groups, Box box)
      : lambda_(lambda),
        groups_(std::move(groups)),
        box_(std::move(box)),
        sizes_(groups_.shared().size()),
        squares_(sizes_.size()),
        rates_(sizes_.size()) {}

  ProxResult prox(Vec w, const ProxQuery& query, Vec x) override {
    if (query.step == 0) {
      A2GD_CALL(VecCopy(w, x));
      return {enterDomain(x)};
    }
    const Arrays arrays{ReadArray(w),          WriteArray(x),         {query.inverseMetric, 1},
                        EntriesOr(box_.lower), EntriesOr(box_.upper), query.step * lambda_};
    const bool hasClosedForm = !query.inverseMetric && !box_.bindsAnything();
    return {lambda_ * allReduce(commOf(x), hasClosedForm ? shrink(arrays)
                                                         : shrinkBySearch(arrays, commOf(x)))};
  }

  double value(Vec x) override {
    if (!box_.contains(x)) return kInfinity;
    return lambda_ * allReduce(commOf(x), groups_.shareOfNorms(ReadArray(x).data()));
  }

  double enterDomain(Vec x) override {
    box_.clamp(x);
    return value(x);
  }

  bool takesMetric() const override { return true; }
  Box* bounds() override { return &box_; }

 private:
  struct Arrays {
    double freeAt(PetscInt i, double size) const { return w[i] * (size / (size + d[i])); }

    ReadArray w;
    WriteArray x;
    EntriesOr d, lower, upper;
    double threshold;  ///< for a weight of 1
  };

  /// This and the next return the rank's share of g(x) / lambda.
  double shrink(const Arrays& a) {
    double share = 0;
    groups_.forEachNorm(a.w.data(), [&](PetscInt group, double norm) {
      const double weight = groups_.weight(group), left = larger(norm - a.threshold * weight, 0);
      const double factor = weight == 0 ? 1 : left > 0 ? left / norm : 0;
      groups_.forEachEntry(group, [&](PetscInt i) { a.x[i] = factor * a.w[i]; });
      share += weight * left / groups_.parts(group);
    });
    return share;
  }

  double shrinkBySearch(const Arrays& a, MPI_Comm comm) {
    if (groups_.straddleRanks()) findSharedSizes(a, comm);
    double share = 0;
    std::size_t nextShared = 0;
    for (PetscInt group = 0; group < groups_.count(); ++group) {
      const double weight = groups_.weight(group), threshold = a.threshold * weight;
      const double size =
          groups_.parts(group) > 1 ? sizes_[nextShared++].size() : findSize(a, group);
      groups_.forEachEntry(group, [&](PetscInt i) {
        a.x[i] = clamped(threshold > 0 ? a.freeAt(i, size) : a.w[i], a.lower[i], a.upper[i]);
      });
      share += weight * size * threshold / groups_.parts(group);
    }
    return share;
  }

  std::pair<double, double> sumsAt(const Arrays& a, PetscInt group, double size) const {
    double squares = 0, rate = 0;
    const double inverseSize = 1 / size;
    groups_.forEachEntry(group, [&](PetscInt i) {
      const double reciprocal = 1 / (size + a.d[i]), free = a.w[i] * reciprocal;
      const double ratio = clamped(free, a.lower[i] * inverseSize, a.upper[i] * inverseSize);
      squares += ratio * ratio;
      rate += ratio * ratio * (ratio == free ? reciprocal : inverseSize);
    });
    return {squares, rate};
  }

  double findSize(const Arrays& a, PetscInt group) const {
    GroupSize search;
    while (!search.isFound()) {
      const auto [squares, rate] = sumsAt(a, group, search.size());
      search.advance(squares, rate, a.threshold * groups_.weight(group));
    }
    return search.size();
  }

  void findSharedSizes(const Arrays& a, MPI_Comm comm) {
    const std::vector<PetscInt>& shared = groups_.shared();
    std::fill(sizes_.begin(), sizes_.end(), GroupSize());
    for (int open = 1; open > 0;) {
      for (std::size_t k = 0; k < shared.size(); ++k) {
        std::tie(squares_[k], rates_[k]) =
            sizes_[k].isFound() ? std::pair(0.0, 0.0) : sumsAt(a, shared[k], sizes_[k].size());
      }
      groups_.addUpShared(squares_);
      groups_.addUpShared(rates_);
      open = 0;
      for (std::size_t k = 0; k < shared.size(); ++k) {
        if (sizes_[k].isFound()) continue;
        sizes_[k].advance(squares_[k], rates_[k], a.threshold * groups_.weight(shared[k]));
        open += !sizes_[k].isFound();
      }
      open = allReduce(comm, open, MPI_MAX);
    }
  }

  double lambda_;
  Groups groups_;
  Box box_;
  std::vector<GroupSize> sizes_;  ///< these three are for the shared groups
  std::vector<double> squares_, rates_;
};

std::unique_ptr<Term> makeGroupLasso(const TermChoice& choice, Vec x, Box& box) {
  Groups groups(choice, x, "entries of the solution");
  const double lambda = choice.number(kLambda);
  if (lambda == 0) return nullptr;
  return std::make_unique<GroupLasso>(lambda, std::move(groups), std::exchange(box, {}));
}

}  // namespace

extern const TermKind kGroupLassoTerm{TAO_A2GD_PROX_GROUP_LASSO,
                                      "group_lasso",
                                      makeGroupLasso,
                                      {&kLambda, &kGroupSize, &kGroups, &kWeights},
                                      &kGroupSize};

}  // namespace a2gd

PetscErrorCode TaoA2GDSetGroupLasso(Tao tao, PetscReal lambda, PetscInt groupSize, Vec weights) {
  using namespace a2gd;
  return chooseTerm(tao, __func__, kGroupLassoTerm, [=](TermChoice& choice) {
    choice.set(kLambda, lambda);
    setGroups(choice, groupSize);
    choice.set(kWeights, weights);
  });
}

PetscErrorCode TaoA2GDSetIndexedGroupLasso(Tao tao, PetscReal lambda, IS groups, Vec weights) {
  using namespace a2gd;
  return chooseTerm(tao, __func__, kGroupLassoTerm, [=](TermChoice& choice) {
    choice.set(kLambda, lambda);
    setGroups(choice, groups);
    choice.set(kWeights, weights);
  });
}
