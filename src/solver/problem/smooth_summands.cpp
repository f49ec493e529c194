#include "problem/smooth_summands.hpp"

#include "support/float_traps.hpp"
#include "support/petsc_term_compat.hpp"

namespace a2gd {
namespace {

using compat::Summand;

Owned<Mat> convertedToAij(Mat matrix) {
  Owned<Mat> copy;
  A2GD_CALL(MatConvert(matrix, MATAIJ, MAT_INITIAL_MATRIX, copy.out()));
  return copy;
}

/// scale * map' hessian map, as a new matrix.
Owned<Mat> mappedBack(Mat hessian, const Summand& summand) {
  Owned<Mat> result = convertedToAij(hessian);
  if (summand.map) {
    const bool isDense = hasType(summand.map, MATSEQDENSE) || hasType(summand.map, MATMPIDENSE);
    const Owned<Mat> map = isDense ? Owned<Mat>::share(summand.map) : convertedToAij(summand.map);
    Owned<Mat> half, whole;
    A2GD_CALL(MatMatMult(result, map, MAT_INITIAL_MATRIX, PETSC_DEFAULT, half.out()));
    A2GD_CALL(MatTransposeMatMult(map, half, MAT_INITIAL_MATRIX, PETSC_DEFAULT, whole.out()));
    result = convertedToAij(whole);
  }
  A2GD_CALL(MatScale(result, summand.scale));
  return result;
}

Owned<Mat> unmappedHessian(Tao tao, const Summand& summand, Vec x) {
  Owned<Vec> mapped = Owned<Vec>::share(x);
  if (summand.map) {
    A2GD_CALL(MatCreateVecs(summand.map, nullptr, mapped.out()));
    A2GD_CALL(MatMult(summand.map, x, mapped));
  }
  Owned<Mat> hessian;
  const auto compute = [&] {
    hessian = compat::computeHessianOf(tao, summand, mapped);
    return PETSC_SUCCESS;
  };
  A2GD_CALL_BACK(compute());
  return hessian;
}

}  // namespace

Owned<Mat> hessianOfSmoothSummands(Tao tao, Vec x) {
  std::vector<Summand> smooth;
  for (const Summand& summand : compat::summandsOf(tao)) {
    if (summand.kind != Summand::Kind::exactL1 && !(summand.mask & Summand::kHessian))
      smooth.push_back(summand);
  }
  Owned<Mat> total;
  for (const Summand& summand : smooth) {
    Owned<Mat> hessian = unmappedHessian(tao, summand, x);
    // The application's own matrix keeps its type, its null space and its block size.
    if (!hessian || (smooth.size() == 1 && !summand.map && summand.scale == 1)) return hessian;
    Owned<Mat> part = mappedBack(hessian, summand);
    if (total) A2GD_CALL(MatAXPY(part, 1, total, DIFFERENT_NONZERO_PATTERN));
    total = std::move(part);
  }
  return total;
}

}  // namespace a2gd
