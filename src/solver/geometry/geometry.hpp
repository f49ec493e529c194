// The one owner of scale: how long a step is, and how large a residual.
#pragma once

#include <optional>

#include "geometry/learnt_diagonal.hpp"
#include "geometry/metric_gap.hpp"
#include "geometry/metric_source.hpp"
#include "geometry/reach.hpp"
#include "geometry/symmetry_check.hpp"
#include "terms/term.hpp"

namespace a2gd {

/// Steps are measured in a metric M, and residuals in its inverse.
class Geometry {
 public:
  struct Setup {
    MetricSource* source = nullptr;  ///< null for the Euclidean metric
    bool mendsHessian = false;       ///< whether an indefinite one is shifted, or an error
    bool growsSteps = false;         ///< see Reach
    double longestStep = kInfinity;
  };

  /// Chooses how M serves a solve with this g, which may be null. Returns whether that has changed.
  bool fit(Vec model, const Setup& setup, const Term* term, bool hasMemory, bool keepsVectors);

  // ---- The metric

  /// Null for the Euclidean metric.
  MetricSource* source() const { return setup_.source; }
  /// Whether each residual is multiplied by all of M^-1, rather than by its diagonal.
  bool appliesPc() const { return appliesPc_; }
  /// The diagonal M^-1 of the steps that no PC serves; null for the identity.
  Vec inverseDiagonal() const { return inverseDiagonal_; }

  void build(Vec x) { source()->build(x, inverseDiagonal_, appliesPc_); }
  /// For an M that has proved indefinite. Returns whether building it again may help.
  bool mend() { return setup_.mendsHessian && source()->hessianPoint() && source()->regularise(); }
  /// Throws if the sums show that M is not positive definite.
  void requirePositive(const SegmentSums& sums) const;
  SymmetryCheck& symmetry() { return symmetry_; }

  // ---- The first matrix of memory steps

  /// From M's diagonal, unless a PC is that matrix. See LearntDiagonal for `hold`.
  void startLearning(Vec model, int hold);
  void stopLearning() { learnt_.reset(); }
  LearntDiagonal* learntDiagonal() { return learnt_ ? &*learnt_ : nullptr; }
  /// Null for the identity or a PC.
  Vec firstDiagonal() const;

  // ---- Lengths

  /// Takes the sums at a start. With `keepsReach`, steps stay as long as they have become.
  void beginAt(const SegmentSums& sums, double objective, double unknowns, bool keepsReach);
  /// A length for the first gradient step that moves x a little.
  double probeLength() const { return probeLength_; }
  /// One that moves x by its own size, or takes a quadratic to 0 if that is less.
  double firstLength() const { return firstLength_; }
  Reach& reach() { return reach_; }
  MetricGap& gap() { return gap_; }

  void persist(Archive& archive, Vec model);

 private:
  Setup setup_;
  bool appliesPc_ = false;
  Owned<Vec> inverseDiagonal_;
  std::optional<LearntDiagonal> learnt_;
  SymmetryCheck symmetry_;
  Reach reach_;
  MetricGap gap_;
  double probeLength_ = 0;
  double firstLength_ = 0;
};

}  // namespace a2gd
