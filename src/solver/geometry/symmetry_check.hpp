// Finds out, once a solve, whether a PC is symmetric.
#pragma once

#include <cmath>

#include "support/sweep.hpp"

namespace a2gd {

class SymmetryCheck {
 public:
  /// Takes the residuals at two points, each with what the PC made of it. Warns of an asymmetry.
  void observe(Vec residual, Vec descent, Vec nextResidual, Vec nextDescent) {
    if (isTested_) return;
    std::array<double, 4> sums{};
    Sweep sweep(residual);
    sweep.forEachPart([&] {
      const Column r = sweep.read(residual), d = sweep.read(descent);
      const Column nextR = sweep.read(nextResidual), nextD = sweep.read(nextDescent);
      sweep.sum(sums, [=](auto at) {
        const auto y = at(nextR) - at(r), z = at(nextD) - at(d);
        return std::array{dot(y, at(d)), dot(z, at(r)), dot(y, z), dot(at(r), at(d))};
      });
    });
    allReduceInPlace(sweep.comm(), sums.data(), 4);
    const auto [oneWay, otherWay, change2, size2] = sums;
    isTested_ = std::isfinite(change2) && std::abs(change2) > 1e-12 * size2;
    hasFailed_ =
        isTested_ && std::abs(oneWay - otherWay) > 1e-4 * std::sqrt(std::abs(change2 * size2));
    if (!hasFailed_) return;
    A2GD_CALL(
        PetscFPrintf(sweep.comm(), stderr,
                     "Warning: a2gd needs a symmetric PC as its metric, and this one is not, so "
                     "the solve may be slow or fail. For asm set -tao_a2gd_pc_asm_type basic, "
                     "and for sor -tao_a2gd_pc_sor_local_symmetric.\n"));
  }

  bool hasFailed() const { return hasFailed_; }

 private:
  bool isTested_ = false;
  bool hasFailed_ = false;
};

}  // namespace a2gd
