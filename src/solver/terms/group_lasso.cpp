// The group lasso, lambda sum_k weight_k |x_k|_2.
#include <cmath>

#include "terms/groups.hpp"

namespace a2gd {
namespace {

/// In a metric with the inverse diagonal d, a group's prox is x_i = w_i size / (size + d_i), where
/// `size` is |x| / threshold. It is 0 or the root of |w / (size + d)| = threshold. Newton's method
/// on the reciprocal of that norm rises to it from 0 without overshooting.
struct GroupSize {
  static constexpr int kMostSteps = 60;

  /// Takes the sums of w^2 / (size + d)^2 and w^2 / (size + d)^3. Returns whether to go on.
  bool advance(double squares, double cubes, double threshold) {
    const double excess = std::sqrt(squares) / threshold - 1;
    if (!(excess > 0 && cubes > 0)) return false;
    size += excess * (squares / cubes);
    return excess > 1e-9 && ++steps < kMostSteps;  // the next excess would be about its square
  }

  double size = 0;
  int steps = 0;
};

class GroupLasso : public Term {
 public:
  GroupLasso(double lambda, Groups groups)
      : lambda_(lambda),
        groups_(std::move(groups)),
        sizes_(groups_.shared().size()),
        squares_(sizes_.size()),
        cubes_(sizes_.size()) {}

  ProxResult prox(Vec w, const ProxQuery& query, Vec x) override {
    if (query.step == 0) {
      A2GD_CALL(VecCopy(w, x));
      return {value(x)};
    }
    const ReadArray in(w), scales(query.inverseMetric);
    const WriteArray out(x);
    const Arrays arrays{in.data(), scales.data(), out.data(), query.step * lambda_};
    const double share = query.inverseMetric ? shrinkInMetric(arrays, commOf(x)) : shrink(arrays);
    return {lambda_ * allReduce(commOf(x), share)};
  }

  double value(Vec x) override {
    return lambda_ * allReduce(commOf(x), groups_.shareOfNorms(ReadArray(x).data()));
  }

  bool takesMetric() const override { return true; }

 private:
  struct Arrays {
    const double *w, *d;
    double* x;
    double threshold;  ///< for a weight of 1
  };

  /// This and the next return the rank's share of g(x) / lambda.
  double shrink(const Arrays& a) {
    double share = 0;
    groups_.forEachNorm(a.w, [&](PetscInt group, double norm) {
      const double weight = groups_.weight(group), left = larger(norm - a.threshold * weight, 0);
      const double factor = weight == 0 ? 1 : left > 0 ? left / norm : 0;
      groups_.forEachEntry(group, [&](PetscInt i) { a.x[i] = factor * a.w[i]; });
      share += weight * left / groups_.parts(group);
    });
    return share;
  }

  double shrinkInMetric(const Arrays& a, MPI_Comm comm) {
    if (groups_.straddleRanks()) findSharedSizes(a, comm);
    double share = 0;
    std::size_t nextShared = 0;
    for (PetscInt group = 0; group < groups_.count(); ++group) {
      const double weight = groups_.weight(group), threshold = a.threshold * weight;
      const double size = groups_.parts(group) > 1 ? sizes_[nextShared++].size : findSize(a, group);
      groups_.forEachEntry(group, [&](PetscInt i) {
        a.x[i] = threshold > 0 ? a.w[i] * (size / (size + a.d[i])) : a.w[i];
      });
      share += weight * size * threshold / groups_.parts(group);
    }
    return share;
  }

  std::pair<double, double> sumsAt(const Arrays& a, PetscInt group, double size) const {
    double squares = 0, cubes = 0;
    groups_.forEachEntry(group, [&](PetscInt i) {
      const double reciprocal = 1 / (size + a.d[i]), ratio = a.w[i] * reciprocal;
      squares += ratio * ratio;
      cubes += ratio * ratio * reciprocal;
    });
    return {squares, cubes};
  }

  double findSize(const Arrays& a, PetscInt group) const {
    const double threshold = a.threshold * groups_.weight(group);
    GroupSize search;
    for (bool goesOn = threshold > 0; goesOn;) {
      const auto [squares, cubes] = sumsAt(a, group, search.size);
      goesOn = search.advance(squares, cubes, threshold);
    }
    return search.size;
  }

  void findSharedSizes(const Arrays& a, MPI_Comm comm) {
    const std::vector<PetscInt>& shared = groups_.shared();
    std::fill(sizes_.begin(), sizes_.end(), GroupSize());
    for (int goesOn = 1; goesOn > 0;) {
      for (std::size_t k = 0; k < shared.size(); ++k) {
        std::tie(squares_[k], cubes_[k]) = sumsAt(a, shared[k], sizes_[k].size);
      }
      groups_.addUpShared(squares_);
      groups_.addUpShared(cubes_);
      goesOn = 0;
      for (std::size_t k = 0; k < shared.size(); ++k) {
        const double threshold = a.threshold * groups_.weight(shared[k]);
        if (threshold > 0 && sizes_[k].advance(squares_[k], cubes_[k], threshold)) goesOn = 1;
      }
      goesOn = allReduce(comm, goesOn, MPI_MAX);
    }
  }

  double lambda_;
  Groups groups_;
  std::vector<GroupSize> sizes_;  ///< these three are for the shared groups
  std::vector<double> squares_, cubes_;
};

std::unique_ptr<Term> makeGroupLasso(const TermChoice& choice, Vec x, Box&) {
  Groups groups(choice, x, "entries of the solution");
  const double lambda = choice.number(kLambda);
  return lambda > 0 ? std::make_unique<GroupLasso>(lambda, std::move(groups)) : nullptr;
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
