#include "terms/separable_term.hpp"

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

}  // namespace a2gd
