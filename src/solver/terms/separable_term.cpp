#include "terms/separable_term.hpp"

#include "terms/box.hpp"

namespace a2gd {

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

}  // namespace a2gd
