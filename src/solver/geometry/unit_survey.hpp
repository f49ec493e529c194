// Finds the unit of each unknown from differences of the gradient.
#pragma once

#include <vector>

#include "geometry/measured_units.hpp"
#include "geometry/spread.hpp"
#include "method/outlook.hpp"
#include "terms/box.hpp"

namespace a2gd {

/// Whether the entries of x or of the gradient differ so widely that units may be the cause. The
/// squares are their squared norms.
bool suggestsMixedUnits(Vec x, double size2, Vec gradient, double gradient2);

/// Each probe moves all entries at once, by their own lengths and with random signs. The product
/// of an entry's move and the change of its slope is an energy, which has no unit of x. Rounds of
/// probes fit the lengths until the energies are alike: this is Ruiz's equilibration of the
/// Hessian, whose count of rounds does not grow with the problem.
///
/// It works on arrays, and every call is collective.
class UnitSurvey {
 public:
  struct Site {
    Vec x, gradient;
    const Box* bounds;  ///< may be null
    bool keepsClear;    ///< of the bounds, at which h is singular
  };

  /// Starts from the sizes of the entries. With `mayGuess`, they may be its result.
  UnitSurvey(const Site& site, bool mayGuess);
  /// Starts from a metric, in which x has been of this squared size. Null is the identity.
  UnitSurvey(const Site& site, Vec inverseDiagonal, double size2);

  bool wantsProbe() const { return !isDone_; }
  /// Sets a point within the bounds and within `longest` of x, and a diagonal M^-1 in which its
  /// entries have moved alike.
  void propose(Vec point, Vec inverseDiagonal, double longest);
  /// Takes the gradient at that point; null if h is not finite there. `change` is how far h differs
  /// from its value at x, beyond its noise.
  void observe(Vec gradient, double change);

  /// The calls below need this to hold.
  bool hasResult() const { return hasResult_; }
  std::unique_ptr<MeasuredUnits> units(Vec model) const;
  /// Whether their diagonal differs widely from a multiple of this one. Null is the identity.
  bool contradicts(Vec inverseDiagonal) const;
  /// What a step with that diagonal would gain.
  Prospect prospect(Vec residual) const;

 private:
  struct Entry {
    double x, slope, below, above;  ///< the last two are the room to the bounds
    double length = 0;              ///< of its moves
    double longest = kInfinity;
    double lastLength = kInfinity;  ///< in the round before
    double move = 0;                ///< in the last probe, before its random factor
    double curvature2 = 0;          ///< the sum over this round's probes of the squared secant
    double inverseCurvature = 0;    ///< 0 if the gradient ignores the entry
  };

  explicit UnitSurvey(const Site& site);
  /// Memory steps mend a few rough units for less than further probes would cost.
  bool isSmall() const { return unknowns_ < 64; }
  int probesForOutliers() const;
  double measureRound();
  Spread fitLengths(double energy);
  void planRound(const Spread& misfits);

  MPI_Comm comm_;
  PetscInt first_;
  double unknowns_;
  bool keepsClear_;
  std::vector<Entry> entries_;
  bool hasLength_ = true;        ///< false at a start of zeros
  bool beganFromMetric_ = true;  ///< rather than from a guess
  int probes_ = 0;
  int rounds_ = 0;
  int probesInRound_ = 0;
  int probesWanted_;
  bool isLastRound_ = false;
  bool isDone_ = false;
  bool hasResult_ = false;
  bool trustsMetric_ = false;
  bool isStraight_ = false;
};

}  // namespace a2gd
