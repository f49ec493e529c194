#include "terms/separable_term.hpp"

#include "terms/box.hpp"

namespace a2gd {
namespace {

/// The least residuals for gradient + push and for gradient - push.
std::array<Column, 2> pushedResiduals(const SeparableTerm& term, Sweep& sweep, Column x,
                                      Column gradient, Column push) {
  const Column pushed = sweep.scratch();
  const auto residualFor = [&](double sign) {
    const Column residual = sweep.scratch();
    sweep.map([=](auto at) { at.store(pushed, at(gradient) + sign * at(push)); });
    term.leastResidual(sweep, x, pushed, residual);
    return residual;
  };
  return {residualFor(1), residualFor(-1)};
}

}  // namespace

ProxResult SeparableTerm::prox(Vec w, const ProxQuery& query, Vec x) {
  Sweep sweep(x);
  sweep.forEachPart([&] {
    proxPart(sweep, sweep.read(w), query.step, sweep.readOrOnes(query.inverseMetric),
             sweep.write(x));
  });
  return {value(x)};
}

double SeparableTerm::value(Vec x) {
  if (isIndicator()) return 0;
  Sweep sweep(x);
  double share = 0;
  sweep.forEachPart(
      [&] { share += leastResidual(sweep, sweep.read(x), sweep.zeros(), sweep.scratch()); });
  return allReduce(sweep.comm(), share);
}

Owned<Vec> SeparableTerm::leastResidual(Vec x, Vec gradient) const {
  Owned<Vec> residual = duplicate(x);
  Sweep sweep(x);
  sweep.forEachPart(
      [&] { leastResidual(sweep, sweep.read(x), sweep.read(gradient), sweep.write(residual)); });
  return residual;
}

Owned<Vec> SeparableTerm::freeEntries(Vec point, Vec gradient) const {
  Owned<Vec> free = duplicate(point);
  Sweep sweep(point);
  sweep.forEachPart([&] {
    const Column x = sweep.read(point), r = sweep.scratch(), out = sweep.write(free);
    const Column low = sweep.scratch(), high = sweep.scratch();
    leastResidual(sweep, x, sweep.read(gradient), r);
    sweep.map([=](auto at) {
      at.store(low, -Box::kNone);
      at.store(high, Box::kNone);
    });
    moveWithinPiece(sweep, x, r, low, low);
    moveWithinPiece(sweep, x, r, high, high);
    sweep.map([=](auto at) { at.store(out, ifPositive(at(high) - at(low), 1, 0)); });
  });
  return free;
}

Column SeparableTerm::endOfPiece(Sweep& sweep, Column x, Column residual) const {
  const Column end = sweep.scratch();
  sweep.map([=](auto at) { at.store(end, ifPositive(at(residual), -Box::kNone, Box::kNone)); });
  moveWithinPiece(sweep, x, residual, end, end);
  return end;
}

Column SeparableTerm::nearestPiece(Sweep& sweep, Column x, Column gradient) const {
  const Column push = sweep.scratch();
  sweep.map([=](auto at) { at.store(push, 1024 * magnitude(at(gradient)) + 1e-300); });
  const std::array<Column, 2> r = pushedResiduals(*this, sweep, x, gradient, push);
  sweep.map([=](auto at) { at.store(push, at(r[0]) + at(r[1])); });
  return push;
}

// A push that frees the entry leaves the least residual short of it by the margin.
Owned<Vec> SeparableTerm::margins(Vec point, Vec gradient) const {
  PetscReal steepest = 0;
  A2GD_CALL(VecNorm(gradient, NORM_INFINITY, &steepest));
  Owned<Vec> result = duplicate(point);
  A2GD_CALL(VecSet(result, 0x1p20 * steepest));
  Sweep sweep(point);
  sweep.forEachPart([&] {
    const Column push = sweep.write(result);
    const std::array<Column, 2> r =
        pushedResiduals(*this, sweep, sweep.read(point), sweep.read(gradient), push);
    sweep.map([=](auto at) { at.store(push, at(push) - larger(at(r[0]), -at(r[1]))); });
  });
  return result;
}

}  // namespace a2gd
