// lambda sum_k weight_k |(D x - shift)_k|_2 over groups of rows, within bounds: total variation
// and the fused lasso.
//
// The prox with the step t is found from its dual. For multipliers p with |p_k| <= lambda weight_k,
// x(p) = clamp(w - t M^-1 D'p), and the dual's gradient is D x(p) - shift. Accelerated projected
// gradient steps raise the dual. They need no all-reduce; now and then a check takes one, for the
// duality gap, whose root bounds the distance from x(p) to the prox.
#include "terms/dual_steps.hpp"

namespace a2gd {
namespace {

class TotalVariation : public Term {
 public:
  /// `rows` is a vector in the range of the map.
  TotalVariation(double lambda, Mat map, Owned<Vec> shift, Groups groups, Box box, Vec x, Vec rows)
      : lambda_(lambda),
        map_(Owned<Mat>::share(map)),
        shift_(std::move(shift)),
        groups_(std::move(groups)),
        box_(std::move(box)),
        sweep_(x),
        rowSweep_(rows),
        pull_(duplicate(x)),
        pullAhead_(duplicate(x)),
        p_(duplicate(rows)),
        ahead_(duplicate(rows)),
        next_(duplicate(rows)),
        image_(duplicate(rows)),
        steps_(duplicate(rows)) {
    A2GD_CALL(VecSet(p_, 0));
    restart();
  }

  ProxResult prox(Vec w, const ProxQuery& query, Vec x) override {
    if (query.step == 0) {
      A2GD_CALL(VecCopy(w, x));
      return {enterDomain(x)};
    }
    fitStepsTo(query.inverseMetric, x);
    for (int done = 0;;) {
      const int batch = std::clamp(static_cast<int>(age_ / 4), kLeastBatch, budget_ / 2);
      for (int k = 0; k < batch; ++k) ascend(w, query, x, k + 1 == batch);
      done += batch;
      const Sums sums = check(w, query, x);
      const double error = errorOf(sums, query.step);
      const bool isAccurate = !(error > query.tolerance);
      // Momentum outlasts a call that ran out of steps, since the next goes on with the same work.
      if (correctSteps(sums) || sums.uphill < 0 || isAccurate) restart();
      if (!std::isfinite(sums.norms)) forget();
      if (!isAccurate && done < budget_) continue;
      if (!isAccurate) budget_ = std::min(budget_ + budget_ / 6, kMostSteps);
      return {lambda_ * sums.norms, error};
    }
  }

  double value(Vec x) override {
    if (!box_.contains(x)) return kInfinity;
    findImage(x);
    return lambda_ * allReduce(sweep_.comm(), groups_.shareOfNorms(ReadArray(image_).data()));
  }

  double enterDomain(Vec x) override {
    box_.clamp(x);
    return value(x);
  }

  bool takesMetric() const override { return true; }
  Box* bounds() override { return &box_; }
  bool isIterative() const override { return true; }

 private:
  static constexpr int kLeastBatch = 5;
  static constexpr int kMostSteps = 500;

  /// Squared norms of multipliers are weighted by 1 / steps_, and those of points by the metric.
  struct Sums {
    double norms;    ///< g(x) / lambda
    double pairing;  ///< p'(D x - shift), which is at most g(x)
    double p2, w2;
    double move2;      ///< of the last step, from the point ahead to p
    double curvature;  ///< of the dual along that step, times move2
    double uphill;     ///< that step times the last change of p; negative once momentum overshoots
  };

  void fitStepsTo(Vec inverseMetric, Vec x) {
    PetscBool isSame = hasSteps_ && !inverseMetric == !metricOfSteps_ ? PETSC_TRUE : PETSC_FALSE;
    if (isSame && inverseMetric) A2GD_CALL(VecEqual(inverseMetric, metricOfSteps_, &isSame));
    if (isSame) return;
    findDualSteps(map_, inverseMetric, groups_, x, steps_);
    metricOfSteps_ = inverseMetric ? copyOf(inverseMetric) : Owned<Vec>();
    hasSteps_ = true;
    restart();
  }

  void findImage(Vec x) {
    A2GD_CALL(MatMult(map_, x, image_));
    if (shift_) A2GD_CALL(VecAXPY(image_, -1, shift_));
  }

  /// pull = D'p, x = x(p), image_ = D x - shift
  void followMultipliers(Vec p, Vec pull, Vec w, const ProxQuery& query, Vec x) {
    A2GD_CALL(MatMultTranspose(map_, p, pull));
    sweep_.forEachPart([&] {
      const Column in = sweep_.read(w), v = sweep_.read(pull), out = sweep_.write(x);
      const Column d = sweep_.readOrOnes(query.inverseMetric);
      sweep_.map(
          [=, t = query.step, l = sweep_.read(box_.lower), u = sweep_.read(box_.upper)](auto at) {
            at.store(out, clamped(at(in) - t * at(d) * at(v), at(l), at(u)));
          });
    });
    findImage(x);
  }

  void ascend(Vec w, const ProxQuery& query, Vec x, bool isChecked) {
    followMultipliers(ahead_, pullAhead_, w, query, x);
    rowSweep_.forEachPart([&] {
      const Column y = rowSweep_.read(ahead_), s = rowSweep_.read(steps_),
                   z = rowSweep_.read(image_);
      rowSweep_.map([=, out = rowSweep_.write(next_), rate = 1 / query.step](auto at) {
        at.store(out, at(y) + rate * at(s) * at(z));
      });
    });
    groups_.projectOnBalls(lambda_, WriteArray(next_).data());
    if (isChecked) measureLastStep();
    ++age_;
    rowSweep_.forEachPart([&] {
      const Column p = rowSweep_.read(p_), next = rowSweep_.read(next_),
                   y = rowSweep_.write(ahead_);
      rowSweep_.map([=, momentum = (age_ - 1) / (age_ + 2)](auto at) {
        at.store(y, at(next) + momentum * (at(next) - at(p)));
      });
    });
    std::swap(p_, next_);
  }

  void measureLastStep() {
    lastStep_ = {};
    rowSweep_.forEachPart([&] {
      const Column p = rowSweep_.read(p_), next = rowSweep_.read(next_), y = rowSweep_.read(ahead_);
      rowSweep_.sum(lastStep_, [=, s = rowSweep_.read(steps_)](auto at) {
        const auto move = at(next) - at(y), scaled = move / at(s);
        return std::array{dot(scaled, move), dot(scaled, at(next) - at(p)),
                          dot(at(next), at(next) / at(s))};
      });
    });
  }

  /// Leaves x = x(p).
  Sums check(Vec w, const ProxQuery& query, Vec x) {
    followMultipliers(p_, pull_, w, query, x);
    double pairing = 0;
    rowSweep_.forEachPart([&] {
      rowSweep_.sum(pairing, [p = rowSweep_.read(p_), z = rowSweep_.read(image_)](auto at) {
        return dot(at(p), at(z));
      });
    });
    std::array<double, 2> primal{};
    sweep_.forEachPart([&] {
      const Column in = sweep_.read(w), v = sweep_.read(pull_), ahead = sweep_.read(pullAhead_);
      sweep_.sum(primal, [=, d = sweep_.readOrOnes(query.inverseMetric)](auto at) {
        const auto change = at(v) - at(ahead);
        return std::array{dot(at(in), at(in) / at(d)), dot(change, at(d) * change)};
      });
    });
    Sums sums{groups_.shareOfNorms(ReadArray(image_).data()),
              pairing,
              lastStep_[2],
              primal[0],
              lastStep_[0],
              primal[1],
              lastStep_[1]};
    allReduceInPlace(sweep_.comm(), &sums.norms, sizeof(Sums) / sizeof(double));
    return sums;
  }

  /// A gap that the rounding errors of x explain counts as none.
  double errorOf(const Sums& sums, double step) const {
    const double reach = std::sqrt(std::max(sums.p2, 0.0)), g = lambda_ * sums.norms;
    const double rounding =
        4 * PETSC_MACHINE_EPSILON * (g + reach * (std::sqrt(sums.w2) + step * reach));
    return std::sqrt(step * larger(g - sums.pairing - rounding, 0));
  }

  /// Shortens the steps if the last one met more curvature than they allow for.
  bool correctSteps(const Sums& sums) {
    if (!(sums.move2 > 1e-24 * sums.p2 && sums.curvature > 1.1 * sums.move2)) return false;
    A2GD_CALL(VecScale(steps_, sums.move2 / (1.1 * sums.curvature)));
    return true;
  }

  void restart() {
    A2GD_CALL(VecCopy(p_, ahead_));
    age_ = 0;
  }

  /// After a w that is not finite.
  void forget() {
    A2GD_CALL(VecSet(p_, 0));
    restart();
  }

  double lambda_;
  Owned<Mat> map_;
  Owned<Vec> shift_;
  Groups groups_;
  Box box_;
  Sweep sweep_, rowSweep_;
  Owned<Vec> pull_, pullAhead_;  ///< D' times p_ and ahead_
  Owned<Vec> p_, ahead_, next_;  ///< the multipliers, with their momentum, and after a step
  Owned<Vec> image_;
  Owned<Vec> steps_;  ///< for t = 1
  Owned<Vec> metricOfSteps_;
  /// Steps for one call. It starts low, since the first points are not worth an accurate prox.
  int budget_ = 2 * kLeastBatch;
  bool hasSteps_ = false;
  double age_ = 0;                    ///< steps since the last restart
  std::array<double, 3> lastStep_{};  ///< this rank's share of move2, uphill and p2
};

void requireUsableMap(Mat map, Vec x) {
  if (!map)
    throw Error("-tao_a2gd_prox total_variation needs a call of TaoA2GDSetTotalVariation()");
  PetscInt columns = 0;
  A2GD_CALL(MatGetLocalSize(map, nullptr, &columns));
  MPI_Comm comm = commOf(x);
  collectively(comm, [&] {
    if (sizeOf(commOf(map)) != sizeOf(comm))
      throw Error("the term's matrix is not on the Tao's communicator");
    if (columns == localSize(x)) return;
    throw Error(concat("the term's matrix does not match the solution: ", columns,
                       " columns against ", localSize(x), " entries on rank ", rankOf(comm)));
  });
}

/// A vector in the range of the map.
Owned<Vec> finiteRowSums(Mat map, Vec x) {
  const Owned<Vec> ones = duplicate(x);
  A2GD_CALL(VecSet(ones, 1));
  Owned<Vec> sums;
  A2GD_CALL(MatCreateVecs(map, nullptr, sums.out()));
  A2GD_CALL(MatMult(map, ones, sums));
  if (!std::isfinite(norm2(sums))) throw Error("the term's matrix has an entry that is not finite");
  return sums;
}

std::unique_ptr<Term> makeTotalVariation(const TermChoice& choice, Vec x, Box& box) {
  Mat map = reinterpret_cast<Mat>(choice.object(kMap));
  requireUsableMap(map, x);
  const Owned<Vec> rows = finiteRowSums(map, x);
  Groups groups(choice, rows, "rows of the term's matrix");
  Owned<Vec> shift = choice.vec(kShift, rows);
  requireLayoutOf(rows, shift, "parameters of the l1 TaoTerm");
  const double lambda = choice.number(kLambda);
  if (lambda == 0) return nullptr;
  return std::make_unique<TotalVariation>(lambda, map, std::move(shift), std::move(groups),
                                          std::exchange(box, {}), x, rows);
}

}  // namespace

extern const TermKind kTotalVariationTerm{TAO_A2GD_PROX_TOTAL_VARIATION,
                                          "total_variation",
                                          makeTotalVariation,
                                          {&kLambda, &kMap, &kGroupSize, &kGroups, &kWeights}};

namespace {

template <class Grouping>
PetscErrorCode chooseTotalVariation(Tao tao, const char* function, double lambda, Mat map,
                                    Grouping grouping, Vec weights) {
  return chooseTerm(tao, function, kTotalVariationTerm, [=](TermChoice& choice) {
    if (!map) throw Error("the term's matrix is NULL", PETSC_ERR_ARG_NULL);
    choice.set(kLambda, lambda);
    choice.set(kMap, map);
    setGroups(choice, grouping);
    choice.set(kWeights, weights);
  });
}

}  // namespace
}  // namespace a2gd

PetscErrorCode TaoA2GDSetTotalVariation(Tao tao, PetscReal lambda, Mat map, PetscInt groupSize,
                                        Vec weights) {
  return a2gd::chooseTotalVariation(tao, __func__, lambda, map, groupSize, weights);
}

PetscErrorCode TaoA2GDSetIndexedTotalVariation(Tao tao, PetscReal lambda, Mat map, IS groups,
                                               Vec weights) {
  return a2gd::chooseTotalVariation(tao, __func__, lambda, map, groups, weights);
}
