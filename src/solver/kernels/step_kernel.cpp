#include "kernels/step_kernel.hpp"

#include <algorithm>

#include "kernels/step_formula.hpp"

namespace a2gd {
namespace {

PointColumns columnsOf(Sweep& sweep, const Point& point) {
  return {sweep.read(point.x), sweep.read(point.gradient), sweep.read(point.residualOrGradient()),
          sweep.read(point.descent)};
}

}  // namespace

StepKernel::StepKernel(Vec model, bool fuses, const Geometry& geometry)
    : sweep_(model, fuses), geometry_(geometry) {
  message_.reserve((sizeof(Totals) + sizeof(PairProducts) + sizeof(LearntDiagonal::Sums)) /
                   sizeof(double));
}

/// target = x + pull (y - x) - length M^-1 gradient, or x + move
void StepKernel::aim(const Step& step, const Workspace& work, Column target) {
  if (step.move) return step.pairs->addCombination(sweep_, *step.move, work, target);
  const Point& from = work.current;
  const Column x = sweep_.read(from.x), y = sweep_.read(work.y);
  const Column d = sweep_.read(work.hasPcMetric() ? from.descent : from.gradient);
  const Column scales =
      sweep_.readOrOnes(work.hasPcMetric() ? nullptr : geometry_.inverseDiagonal());
  sweep_.map([=, rule = *step.rule](auto at) {
    at.store(target, at(x) + (rule.pull * (at(y) - at(x)) - rule.length * at(scales) * at(d)));
  });
}

/// q = M (w - x+) / length
void StepKernel::findSubgradient(double length, const Workspace& work, Column w) {
  const Column x = sweep_.read(work.trial.x), q = sweep_.write(work.trial.subgradient);
  const Column scales = sweep_.readOrOnes(geometry_.inverseDiagonal());
  sweep_.map([=](auto at) { at.store(q, (at(w) - at(x)) / (length * at(scales))); });
}

// Clipping a smooth move leaves a kink, whose energy can exceed all that the move gains. A few
// sweeps of proximal Jacobi on the quadratic model with the Hessian M / length take it away.
void StepKernel::proposeWithSprings(const Step& step, Workspace& work) {
  constexpr int kSweeps = 6;
  const Preconditioner& metric = *geometry_.preconditioner();
  const SeparableTerm& term = *work.fusibleTerm();
  const double length = std::min(-step.move->descent, geometry_.pcScale());
  const Point& from = work.current;
  Point& trial = work.trial;
  Vec move = trial.descent, product = trial.gradient;  // free until the evaluation
  const auto storeMove = [&](Column x) {
    sweep_.map([=, start = sweep_.read(from.x), out = sweep_.write(move)](auto at) {
      at.store(out, at(x) - at(start));
    });
  };
  sweep_.forEachPart([&] {
    const Column target = sweep_.scratch(), x = sweep_.write(trial.x), start = sweep_.read(from.x);
    aim(step, work, target);
    term.moveWithinPiece(sweep_, start,
                         term.nearestPiece(sweep_, start, sweep_.read(from.gradient)), target, x);
    storeMove(x);
  });
  for (int round = 0; round < kSweeps; ++round) {
    metric.multiply(move, product);
    sweep_.forEachPart([&] {
      const Column x = sweep_.write(trial.x), w = sweep_.scratch(), g = sweep_.read(from.gradient);
      const Column weights = sweep_.read(metric.jacobiWeights());
      sweep_.map([=, change = sweep_.read(product)](auto at) {
        at.store(w, at(x) - at(weights) * (length * at(g) + at(change)));
      });
      term.proxPart(sweep_, w, length, weights, x);
      storeMove(x);
    });
  }
}

double StepKernel::propose(const Step& step, Workspace& work, const ProxQuery& query) {
  ProxResult result;
  Point& trial = work.trial;
  if (!work.term) {
    sweep_.forEachPart([&] { aim(step, work, sweep_.write(trial.x)); });
  } else if (step.move && step.lifts && trial.descent && geometry_.preconditioner()->hasSprings()) {
    proposeWithSprings(step, work);
  } else if (const SeparableTerm* term = work.fusibleTerm()) {
    sweep_.forEachPart([&] {
      const Column target = sweep_.scratch(), moved = sweep_.write(trial.x);
      aim(step, work, target);
      if (step.rule) {
        term->proxPart(sweep_, target, step.rule->length,
                       sweep_.readOrOnes(geometry_.inverseDiagonal()), moved);
        return findSubgradient(step.rule->length, work, target);
      }
      term->moveWithinPiece(sweep_, sweep_.read(work.current.x), sweep_.read(work.current.residual),
                            target, moved);
    });
  } else {
    Vec w = trial.subgradient;  // until q, which comes from it, takes its place
    sweep_.forEachPart([&] {
      const Column target = sweep_.write(w);
      aim(step, work, target);
      if (step.rule) return;
      // The prox takes back length M^-1 q, where q = r - gradient is the subgradient near x. So it
      // lands on the move's end as far as the kinks and curves of g allow.
      const Column r = sweep_.read(work.current.residual), g = sweep_.read(work.current.gradient);
      sweep_.map([=, length = query.step,
                  scales = sweep_.readOrOnes(geometry_.inverseDiagonal())](auto at) {
        at.store(target, at(target) + length * at(scales) * (at(r) - at(g)));
      });
    });
    result = work.term->prox(w, query, trial.x);
    trial.value.penalty = result.value;
    sweep_.forEachPart([&] { findSubgradient(query.step, work, sweep_.write(w)); });
  }
  A2GD_CALL(PetscLogFlops((6.0 + (step.move ? 5 * step.pairs->size() : 0)) * localSize(trial.x)));
  return result.error;
}

void StepKernel::findResidual(Workspace& work, Point& point, const ProxQuery& query) {
  if (const SeparableTerm* term = work.fusibleTerm()) {
    penaltyShare_ = 0;
    return sweep_.forEachPart([&] {
      penaltyShare_ += term->leastResidual(
          sweep_, sweep_.read(point.x), sweep_.read(point.gradient), sweep_.write(point.residual));
    });
  }
  const double length = query.step;
  sweep_.forEachPart([&] {
    const Column x = sweep_.read(point.x), g = sweep_.read(point.gradient);
    sweep_.map([=, w = sweep_.write(work.proxArgument),
                scales = sweep_.readOrOnes(geometry_.inverseDiagonal())](auto at) {
      at.store(w, at(x) - length * at(scales) * at(g));
    });
  });
  work.term->prox(work.proxArgument, query, point.residual);
  sweep_.forEachPart([&] {
    const Column x = sweep_.read(point.x), r = sweep_.write(point.residual);
    sweep_.map([=, scales = sweep_.readOrOnes(geometry_.inverseDiagonal())](auto at) {
      at.store(r, (at(x) - at(r)) / (length * at(scales)));
    });
  });
}

Distance StepKernel::distance(const Workspace& work) {
  std::array<double, 2> squares{};
  sweep_.forEachPart([&] {
    const Column from = sweep_.read(work.current.x), to = sweep_.read(work.trial.x);
    sweep_.sum(squares, [=, scales = sweep_.readOrOnes(geometry_.inverseDiagonal())](auto at) {
      const auto dx = at(to) - at(from);
      return std::array{dot(dx, dx / at(scales)), dot(dx, dx)};
    });
  });
  allReduceInPlace(sweep_.comm(), squares.data(), 2);
  return {std::sqrt(squares[0]), std::sqrt(squares[1])};
}

StepKernel::Totals StepKernel::measure(const Step& step, Workspace& work, const Point& from,
                                       Point& to, const Shares& shares) {
  const SeparableTerm* fused = work.fusibleTerm();
  const StepShape shape{work.hasPcMetric()            ? StepShape::Norm::preconditioned
                        : geometry_.inverseDiagonal() ? StepShape::Norm::diagonal
                                                      : StepShape::Norm::euclidean,
                        work.term != nullptr, step.rule != nullptr, step.pairs != nullptr};
  Totals totals;
  totals.shares = shares;
  if (to.descent) totals.penalty = penaltyShare_;
  if (step.pairs) step.pairs->beginCandidate(step.shift);
  sweep_.forEachPart([&] {
    StepColumns c;
    c.from = columnsOf(sweep_, from);
    c.to = columnsOf(sweep_, to);
    c.q = c.residualRest = sweep_.read(!fused || step.rule ? to.subgradient.get() : nullptr);
    c.residualPart = c.to.g;
    if (fused) {
      // A PC has had to be applied to the residual, which is therefore known.
      if (!to.descent) {
        totals.penalty +=
            fused->leastResidual(sweep_, c.to.x, c.to.g, c.to.r = sweep_.write(to.residual));
      }
      c.residualPart = c.to.r;
      c.residualRest = sweep_.zeros();
      if (step.move) c.q = fused->meanSlope(sweep_, c.from.x, c.to.x);
    }
    c.inverseMetric = sweep_.readOrOnes(geometry_.inverseDiagonal());
    if (step.rule) {
      c.y = sweep_.read(work.y);
      c.trialY = sweep_.write(work.trialY);
    }
    if (step.pairs) {
      c.newest = step.shift != 0 ? step.pairs->newest(sweep_) : PairColumns::zeros(sweep_);
      c.candidate = step.pairs->candidate(sweep_);
    }
    measurePart(sweep_, shape, step, c, totals.sums);
    if (step.pairs && to.descent && !work.hasPcMetric()) {
      sweep_.map([z = c.candidate.z, a = c.from.d, b = c.to.d, older = c.newest.z,
                  shift = step.shift](auto at) { at.store(z, at(b) - at(a) - shift * at(older)); });
    }
    if (step.pairs) step.pairs->measureCandidate(sweep_, c.candidate, c.to.r, c.to.d);
  });
  reduce(totals, step.pairs);
  fillEqualSums(shape, totals.sums);
  A2GD_CALL(PetscLogFlops((34.0 + (step.pairs ? 8 * step.pairs->size() : 0)) * localSize(to.x)));
  return totals;
}

void StepKernel::reduce(Totals& totals, SecantPairs* pairs) {
  constexpr std::size_t kOwn = sizeof(Totals) / sizeof(double);
  auto* own = reinterpret_cast<double*>(&totals);
  message_.assign(own, own + kOwn);
  if (pairs) pairs->forEachSum([this](double& sum) { message_.push_back(sum); });
  allReduceInPlace(sweep_.comm(), message_.data(), static_cast<int>(message_.size()));
  std::copy_n(message_.begin(), kOwn, own);
  if (pairs)
    pairs->forEachSum([next = message_.begin() + kOwn](double& sum) mutable { sum = *next++; });
}

}  // namespace a2gd
