// A g that is a sum over the entries. It works on a Sweep's parts, and so joins the solver's
// passes.
#pragma once

#include "terms/term.hpp"

namespace a2gd {

/// Each entry's g is smooth between its kinks and bounds, on its pieces.
class SeparableTerm : public Term {
 public:
  /// x = the prox at w, where each entry has the step `step` * `scales`.
  virtual void proxPart(Sweep& sweep, Column w, double step, Column scales, Column x) const = 0;

  /// residual = gradient + q, for the subgradient q at x that makes it least. Returns the part's
  /// share of g(x).
  virtual double leastResidual(Sweep& sweep, Column x, Column gradient, Column residual) const = 0;

  /// moved = target, but not past the ends of the piece that x is on. At a kink or a bound, that is
  /// the piece that the least residual points into; x stays if there is none.
  virtual void moveWithinPiece(Sweep& sweep, Column x, Column residual, Column target,
                               Column moved) const = 0;

  /// The mean slope of g between two points. An indicator has none.
  virtual Column meanSlope(Sweep& sweep, Column /*from*/, Column /*to*/) const {
    return sweep.zeros();
  }

  /// The bound or kink that a move against the least residual meets first. For a held entry it is
  /// x.
  Column endOfPiece(Sweep& sweep, Column x, Column residual) const;

  /// A stand-in for the residual, with which moveWithinPiece() lets a held entry enter the piece
  /// that it would enter first.
  Column nearestPiece(Sweep& sweep, Column x, Column gradient) const;

  ProxResult prox(Vec w, const ProxQuery& query, Vec x) final;
  double value(Vec x) final;
  double enterDomain(Vec x) final { return prox(copyOf(x), {}, x).value; }
  bool takesMetric() const final { return true; }
  const SeparableTerm* separable() const final { return this; }

  /// The same as above, on whole vectors.
  Owned<Vec> leastResidual(Vec x, Vec gradient) const;
  /// 1 where an entry is not held at a kink or a bound, and 0 elsewhere.
  Owned<Vec> freeEntries(Vec point, Vec gradient) const;
  /// For a held entry, how far its slope must change to free it. It is huge for a fixed one.
  Owned<Vec> margins(Vec point, Vec gradient) const;
};

}  // namespace a2gd
