#include "kernels/step_kernel.hpp"

namespace a2gd {
namespace {

class PlainKernel : public StepKernel {
 public:
  explicit PlainKernel(Vec model) : first_(duplicate(model)), second_(duplicate(model)) {}

  void propose(const StepRule& rule, Workspace& work) override {
    const ProximalTerm* term = work.proximalTerm();
    Vec diagonal = inverseDiagonal(work);
    Vec w = term ? work.trial.subgradient : work.trial.x;
    A2GD_CALL(VecCopy(work.current.descentOrGradient(), w));
    if (diagonal) A2GD_CALL(VecPointwiseMult(w, w, diagonal));
    A2GD_CALL(VecWAXPY(first_, -1, work.current.x, work.y));
    A2GD_CALL(VecAXPBY(w, rule.pull, -rule.length, first_));
    A2GD_CALL(VecAXPY(w, 1, work.current.x));
    if (term) applyProx(*term, rule.length, work.trial);
    if (diagonal) A2GD_CALL(VecPointwiseDivide(w, w, diagonal));
  }

  StepSums measure(const StepRule& rule, Workspace& work) override {
    StepSums sums;
    measureSegment(work, sums);
    advanceMomentum(rule, work, sums);
    measureResidual(work, sums);
    return sums;
  }

 private:
  static Vec inverseDiagonal(const Workspace& work) {
    return work.separable ? work.separable->inverseMetric() : nullptr;
  }

  /// |first_|^2 in a diagonal metric; Euclidean without one.
  double primalNorm2(const Workspace& work) {
    if (!inverseDiagonal(work)) return dot(first_, first_);
    A2GD_CALL(VecPointwiseDivide(second_, first_, inverseDiagonal(work)));
    return dot(first_, second_);
  }

  /// M^-1 first_ for a diagonal metric or none.
  Vec scaledFirst(const Workspace& work) {
    if (!inverseDiagonal(work)) return first_;
    A2GD_CALL(VecPointwiseMult(second_, first_, inverseDiagonal(work)));
    return second_;
  }

  void measureSegment(const Workspace& work, StepSums& sums) {
    const Point& current = work.current;
    const Point& trial = work.trial;
    A2GD_CALL(VecWAXPY(first_, -1, current.x, trial.x));
    sums.euclideanStep2 = dot(first_, first_);
    sums.step2 = primalNorm2(work);
    sums.slope = dot(trial.gradient, first_);
    if (trial.subgradient) sums.penaltySlope = dot(trial.subgradient, first_);
    A2GD_CALL(VecWAXPY(second_, -1, current.gradient, trial.gradient));
    sums.curvature = dot(second_, first_);
    sums.size2 = dot(trial.x, trial.x);
    if (current.descent) {
      A2GD_CALL(VecWAXPY(first_, -1, current.descent, trial.descent));
      sums.gradientChange2 = dot(first_, second_);
      A2GD_CALL(VecWAXPY(first_, -1, current.x, work.y));
      sums.gapSlope = dot(first_, current.gradient);
      sums.gapTrialSlope = dot(first_, trial.gradient);
    } else {
      A2GD_CALL(VecCopy(second_, first_));
      sums.gradientChange2 = dot(first_, scaledFirst(work));
    }
  }

  /// y+ -= weight M^-1 (gradient + q). Returns |gradient + q|^2 and leaves the sum in first_.
  double descend(const Workspace& work, const Point& point, double weight) {
    A2GD_CALL(VecCopy(point.gradient, first_));
    if (work.trial.subgradient) A2GD_CALL(VecAXPY(first_, 1, work.trial.subgradient));
    Vec descent = point.descent ? point.descent.get() : scaledFirst(work);
    A2GD_CALL(VecAXPY(work.trialY, -weight, descent));
    return dot(first_, descent);
  }

  void advanceMomentum(const StepRule& rule, const Workspace& work, StepSums& sums) {
    A2GD_CALL(VecWAXPY(work.trialY, -1, work.trial.x, work.y));
    A2GD_CALL(VecWAXPY(first_, -1, work.trial.x, work.current.x));
    A2GD_CALL(VecAXPBY(work.trialY, rule.back, rule.keep, first_));
    sums.before2 = descend(work, work.current, rule.descent);
    sums.after2 = descend(work, work.trial, rule.trialDescent);
    sums.residual2 = dot(first_, first_);
    sums.dualResidual2 = sums.after2;
    A2GD_CALL(VecCopy(work.trialY, first_));
    sums.gap2 = primalNorm2(work);
    A2GD_CALL(VecAXPY(work.trialY, 1, work.trial.x));
  }

  void measureResidual(const Workspace& work, StepSums& sums) {
    sums.penalty = work.trial.value.penalty;
    if (!work.separable) return;
    work.separable->leastResidual(work.trial.x, work.trial.gradient, first_);
    sums.residual2 = dot(first_, first_);
    sums.dualResidual2 = dot(first_, scaledFirst(work));
  }

  Owned<Vec> first_;
  Owned<Vec> second_;
};

}  // namespace

std::unique_ptr<StepKernel> makePlainKernel(Vec model) {
  return std::make_unique<PlainKernel>(model);
}

void applyProx(const ProximalTerm& term, double length, Point& trial) {
  trial.value.penalty = term.prox(trial.subgradient, length, trial.x);
  A2GD_CALL(VecAXPY(trial.subgradient, -1, trial.x));
  A2GD_CALL(VecScale(trial.subgradient, 1 / length));
}

}  // namespace a2gd
