#include "kernels/step_kernel.hpp"
#include "support/simd.hpp"

namespace a2gd {
namespace {

/// out = x + pull (y - x) - length d
void combine(const StepRule& rule, const Workspace& work, Vec result) {
  const ReadArray x(work.current.x), y(work.y), d(work.current.descentOrGradient());
  const WriteArray out(result);
  vectorized([rule, n = x.size(), x = x.data(), y = y.data(), d = d.data(), out = out.data()] {
#pragma omp simd
    for (PetscInt i = 0; i < n; ++i) {
      out[i] = x[i] + (rule.pull * (y[i] - x[i]) - rule.length * d[i]);
    }
  });
  A2GD_CALL(PetscLogFlops(6.0 * x.size()));
}

/// w = x + pull (y - x) - length M^-1 gradient,  x+ = prox(w),  q = M (w - x+) / length
void proposeSeparable(const StepRule& rule, Workspace& work) {
  const SeparableTerm::View view(*work.separable);
  const ReadArray xs(work.current.x), ys(work.y), gs(work.current.gradient);
  const WriteArray trials(work.trial.x), qs(work.trial.subgradient);
  forEachBlock(xs.size(), [&](PetscInt first, PetscInt n) {
    vectorized([rule, n, terms = view.block(first), x = &xs[first], y = &ys[first], g = &gs[first],
                trial = &trials[first], q = &qs[first]] {
#pragma omp simd
      for (PetscInt i = 0; i < n; ++i) {
        const double length = rule.length * terms.inverseMetric[i];
        const double w = x[i] + (rule.pull * (y[i] - x[i]) - length * g[i]);
        const double moved = terms[i].prox(w, length);
        trial[i] = moved;
        q[i] = (w - moved) / length;
      }
    });
  });
  A2GD_CALL(PetscLogFlops(16.0 * xs.size()));
}

enum class Setting { smooth, preconditioned, generalProx, separable };

struct StepArrays {
  const double *x, *y, *g, *d, *trialX, *trialG, *trialD, *q;
  double* trialY;
};

/// Sets y+ on entries [first, first + count) and adds their share to the sums.
template <Setting kSetting>
void measureRange(const StepRule rule, const StepArrays at, const SeparableTerm::Block terms,
                  PetscInt first, PetscInt count, StepSums& sums) {
  constexpr bool kHasQ = kSetting == Setting::generalProx || kSetting == Setting::separable;
  double change2 = 0, curvature = 0, slope = 0, penaltySlope = 0, step2 = 0, before2 = 0,
         after2 = 0, gap2 = 0, penalty = 0, residual2 = 0, dualResidual2 = 0, euclideanStep2 = 0,
         size2 = 0, gapSlope = 0, gapTrialSlope = 0;
  // clang-format off
#pragma omp simd reduction(+ : change2, curvature, slope, penaltySlope, step2, before2, after2, \
    gap2, penalty, residual2, dualResidual2, euclideanStep2, size2, gapSlope, gapTrialSlope)
  // clang-format on
  for (PetscInt k = 0; k < count; ++k) {
    const PetscInt i = first + k;
    const double x = at.x[i], y = at.y[i], trialX = at.trialX[i], trialG = at.trialG[i];
    const double dx = trialX - x, dg = trialG - at.g[i];
    double before = at.g[i], after = trialG;
    if constexpr (kHasQ) {
      before += at.q[i];
      after += at.q[i];
      penaltySlope += at.q[i] * dx;
    }
    double d = before, trialD = after, dualChange = dg;
    if constexpr (kSetting == Setting::preconditioned) {
      d = at.d[i];
      trialD = at.trialD[i];
      dualChange = trialD - d;
      gapSlope += (y - x) * before;
      gapTrialSlope += (y - x) * after;
      residual2 += after * after;
    } else if constexpr (kSetting == Setting::separable) {
      d *= terms.inverseMetric[k];
      trialD *= terms.inverseMetric[k];
      dualChange *= terms.inverseMetric[k];
    }
    const double gap =
        rule.keep * (y - trialX) - rule.back * dx - rule.descent * d - rule.trialDescent * trialD;
    at.trialY[i] = trialX + gap;
    if constexpr (kSetting == Setting::separable) {
      const double residual = terms[k].leastResidual(trialX, trialG);
      const double metric = 1 / terms.inverseMetric[k];
      penalty += terms[k].value(trialX);
      residual2 += residual * residual;
      dualResidual2 += residual * residual * terms.inverseMetric[k];
      step2 += dx * dx * metric;
      gap2 += gap * gap * metric;
    } else {
      gap2 += gap * gap;
    }
    change2 += dg * dualChange;
    curvature += dg * dx;
    slope += trialG * dx;
    before2 += before * d;
    after2 += after * trialD;
    euclideanStep2 += dx * dx;
    size2 += trialX * trialX;
  }
  if constexpr (kSetting != Setting::separable) {
    step2 = euclideanStep2;
    dualResidual2 = after2;
    if constexpr (kSetting != Setting::preconditioned) residual2 = after2;
  }
  sums.gradientChange2 += change2;
  sums.curvature += curvature;
  sums.slope += slope;
  sums.penaltySlope += penaltySlope;
  sums.step2 += step2;
  sums.before2 += before2;
  sums.after2 += after2;
  sums.gap2 += gap2;
  sums.penalty += penalty;
  sums.residual2 += residual2;
  sums.dualResidual2 += dualResidual2;
  sums.euclideanStep2 += euclideanStep2;
  sums.size2 += size2;
  sums.gapSlope += gapSlope;
  sums.gapTrialSlope += gapTrialSlope;
}

StepSums measureLocally(const StepRule& rule, Workspace& work) {
  const ReadArray x(work.current.x), y(work.y), g(work.current.gradient), d(work.current.descent);
  const ReadArray trialX(work.trial.x), trialG(work.trial.gradient), trialD(work.trial.descent);
  const ReadArray q(work.trial.subgradient);
  const WriteArray trialY(work.trialY);
  const StepArrays at{x.data(),      y.data(),      g.data(), d.data(),     trialX.data(),
                      trialG.data(), trialD.data(), q.data(), trialY.data()};
  const PetscInt n = x.size();
  StepSums sums;
  if (work.separable) {
    const SeparableTerm::View view(*work.separable);
    forEachBlock(n, [&](PetscInt first, PetscInt count) {
      const SeparableTerm::Block terms = view.block(first);
      vectorized([&] { measureRange<Setting::separable>(rule, at, terms, first, count, sums); });
    });
  } else if (work.general) {
    vectorized([&] { measureRange<Setting::generalProx>(rule, at, {}, 0, n, sums); });
  } else if (work.current.descent) {
    vectorized([&] { measureRange<Setting::preconditioned>(rule, at, {}, 0, n, sums); });
  } else {
    vectorized([&] { measureRange<Setting::smooth>(rule, at, {}, 0, n, sums); });
  }
  A2GD_CALL(PetscLogFlops((work.separable ? 55.0 : 28.0) * n));
  return sums;
}

class FusedKernel : public StepKernel {
 public:
  void propose(const StepRule& rule, Workspace& work) override {
    if (work.separable) {
      proposeSeparable(rule, work);
    } else if (work.general) {
      combine(rule, work, work.trial.subgradient);
      applyProx(*work.general, rule.length, work.trial);
    } else {
      combine(rule, work, work.trial.x);
    }
  }

  StepSums measure(const StepRule& rule, Workspace& work) override {
    StepSums sums = measureLocally(rule, work);
    allReduceInPlace(commOf(work.y.get()), reinterpret_cast<double*>(&sums),
                     sizeof(sums) / sizeof(double));
    if (work.general) sums.penalty = work.trial.value.penalty;
    return sums;
  }
};

}  // namespace

std::unique_ptr<StepKernel> makeFusedKernel() { return std::make_unique<FusedKernel>(); }

}  // namespace a2gd
