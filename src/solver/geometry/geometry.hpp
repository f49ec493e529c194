// The one owner of scale: how long a step is, and how large a residual.
#pragma once

#include <memory>
#include <optional>

#include "geometry/found_metric.hpp"
#include "geometry/learnt_diagonal.hpp"
#include "geometry/measured_units.hpp"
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
    /// Serves in its place beside a g that takes a diagonal metric and no other.
    MetricSource* diagonalSource = nullptr;
    bool mendsHessian = false;   ///< whether an indefinite one is shifted, or an error
    bool growsSteps = false;     ///< see Reach
    bool measuresUnits = false;  ///< whether it may replace the Euclidean metric
    double longestStep = kInfinity;
  };

  /// Chooses how M serves a solve with this g, which may be null. Returns whether that has changed.
  bool fit(Vec model, const Setup& setup, const Term* term, bool hasMemory, bool keepsVectors);

  // ---- The metric

  /// Null for the Euclidean metric.
  MetricSource* source() const { return units_ ? units_.get() : setup_.source; }
  /// Whether each residual is multiplied by all of M^-1, rather than by its diagonal.
  bool appliesPc() const { return appliesPc_; }
  /// Measures lengths, and is M^-1 for the steps that no PC serves. Null for the identity.
  Vec inverseDiagonal() const { return inverseDiagonal_; }

  void build(Vec x) { source()->build(x, inverseDiagonal_); }
  /// For an M that has proved indefinite. Returns whether building it again may help.
  bool mend() { return setup_.mendsHessian && source()->hessianPoint() && source()->regularise(); }
  /// Throws if the sums show that M is not positive definite.
  void requirePositive(const SegmentSums& sums) const;
  SymmetryCheck& symmetry() { return symmetry_; }

  /// Whether measured units may become the metric, and whether they have.
  bool takesUnits() const { return takesUnits_ && !found_; }
  bool hasUnits() const { return units_ != nullptr; }
  void adoptUnits(std::unique_ptr<MeasuredUnits> units);

  // ---- The first matrix of memory steps

  /// The metric's PC or a found one; null if that matrix is diagonal.
  Preconditioner* preconditioner() const;
  /// A found matrix serves memory steps alone. Lengths, the judge and the other steps keep M.
  FoundMetric* found() const { return found_.get(); }
  void setFound(std::unique_ptr<FoundMetric> found);
  /// The multiple of the PC's descent that is a Newton step; 0 until it is known.
  double pcScale() const;
  /// For the springs of a new Contact.
  Contact::Softness softness(double unknowns) const;
  /// Takes every memory step under a PC, with the multiple that its pair suggests.
  void observePcStep(const SegmentSums& sums, double scale);

  /// From M's diagonal, unless M's PC is that matrix. It rests while a found one is. See
  /// LearntDiagonal for `hold`.
  void startLearning(Vec model, int hold);
  void stopLearning() { learnt_.reset(); }
  LearntDiagonal* learntDiagonal() { return learnt_ ? &*learnt_ : nullptr; }
  /// Null for the identity or a PC.
  Vec firstDiagonal() const;

  // ---- Lengths

  /// Takes the sums at a start, or in a new metric. With `keepsReach`, steps stay as long as they
  /// have become.
  void beginAt(const SegmentSums& sums, double objective, double unknowns, bool keepsReach);
  /// Takes the sums of every step that moves x.
  void observeMove(const SegmentSums& sums);

  /// The square of the greatest length that x has had.
  double size2() const { return size2_; }
  /// That length, or that of the first step if it is more.
  double length() const { return std::max(std::sqrt(size2_), firstMove_); }
  /// In the diagonal of M^-1, by a reduction of its own.
  double dualNorm(Vec gradient) const;
  /// Lengths for the first gradient step: one that only finds the curvature, and one that is kept.
  double probeLength() const { return probeLength_; }
  double firstLength() const { return firstLength_; }
  bool growsSteps() const { return setup_.growsSteps; }
  Reach& reach() { return reach_; }
  MetricGap& gap() { return gap_; }

  void persist(Archive& archive, Vec model);

 private:
  Distance planFromSize(const SegmentSums& sums, double unknowns);
  Distance planFromZeros(const SegmentSums& sums, double objective, double unknowns);

  Setup setup_;
  bool appliesPc_ = false;
  bool takesUnits_ = false;
  std::unique_ptr<MeasuredUnits> units_;
  Owned<Vec> inverseDiagonal_;
  std::optional<LearntDiagonal> learnt_;
  std::unique_ptr<FoundMetric> found_;
  SymmetryCheck symmetry_;
  Reach reach_;
  MetricGap gap_;
  double size2_ = 0;
  double firstMove_ = 0;
  double pcStep2_ = 0;  ///< of the last memory step under this PC
  double pcScale_ = 0;
  double probeLength_ = 0;
  double firstLength_ = 0;
};

}  // namespace a2gd
