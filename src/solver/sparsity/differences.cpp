#include "sparsity/differences.hpp"

#include <cmath>

namespace a2gd {

Owned<Mat> differenceHessian(const ColouredPattern& pattern, const Prober& prober,
                             double fraction) {
  const Prober::Entries moves = prober.moves(fraction, 2);
  SparseRows rows = pattern.rows;
  rows.values.resize(rows.columns.size());
  for (int colour = 0; colour < pattern.colours; ++colour) {
    const Prober::Entries change =
        prober.change(moves, [&](PetscInt j) { return pattern.ofColumn[j] == colour; });
    const bool isHubColumn = colour < pattern.hubColours;
    for (PetscInt i = 0; i < rows.size(); ++i) {
      // An entry is the mean of two estimates, or in a hub's row and column the column's.
      const bool isHubRow = pattern.ofColumn[i] < pattern.hubColours;
      const double weight = isHubRow == isHubColumn ? 0.5 : isHubColumn ? 1 : 0;
      for (PetscInt k = rows.starts[i]; k < rows.starts[i + 1]; ++k) {
        if (pattern.ofEntry[k] == colour) rows.values[k] = weight * change[i];
      }
    }
  }
  Owned<Mat> half = rows.assemble(commOf(prober.x()), pattern.blockSize), mirror;
  Owned<Vec> perMove;
  A2GD_CALL(MatCreateVecs(half, perMove.out(), nullptr));
  std::transform(moves.begin(), moves.end(), WriteArray(perMove).begin(),
                 [](double move) { return move == 0 ? 0 : 1 / move; });
  A2GD_CALL(MatDiagonalScale(half, nullptr, perMove));
  A2GD_CALL(MatTranspose(half, MAT_INITIAL_MATRIX, mirror.out()));
  A2GD_CALL(MatAXPY(half, 1, mirror, UNKNOWN_NONZERO_PATTERN));
  return half;
}

Misfit misfitOf(Mat hessian, const Prober& prober, double fraction) {
  const Prober::Entries moves = prober.moves(fraction, 3);
  const Prober::Entries change = prober.change(moves, [](PetscInt) { return true; });
  Owned<Vec> direction, product;
  A2GD_CALL(MatCreateVecs(hessian, direction.out(), product.out()));
  std::copy(moves.begin(), moves.end(), WriteArray(direction).begin());
  A2GD_CALL(MatMult(hessian, direction, product));

  MPI_Comm comm = commOf(hessian);
  const ReadArray expected(product);
  const auto errorOf = [&](PetscInt i) {
    return std::abs(change[i] - expected[i]) * prober.size(i);
  };
  std::array<double, 2> squares{};
  double worst = 0;
  for (PetscInt i = 0; i < expected.size(); ++i) {
    squares[0] += std::pow(errorOf(i), 2);
    squares[1] += std::pow(change[i] * prober.size(i), 2);
    worst = std::max(worst, errorOf(i));
  }
  allReduceInPlace(comm, squares.data(), 2);
  worst = allReduce(comm, worst, MPI_MAX);
  Misfit misfit{std::sqrt(squares[0] / squares[1]), {}};
  if (worst > 0.1 * std::sqrt(squares[1] / globalSize(product))) {
    PetscInt row = -1;
    for (PetscInt i = 0; i < expected.size(); ++i) {
      if (errorOf(i) == worst) row = firstIndex(product) + i;
    }
    misfit.row = allReduce(comm, row, MPI_MAX);
  }
  return misfit;
}

}  // namespace a2gd
