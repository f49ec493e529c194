#include "problems/sparse/instance.hpp"

#include <unordered_set>

#include "support/mat_row.hpp"
#include "support/memory_limit.hpp"
#include "support/random.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

constexpr PetscReal kStartDeviation = 10;

enum class Draw { kMatrix, kSupport, kTruth, kStart, kCount };

RandomStream streamFor(const RecoveryInstance& instance, Draw draw, std::uint64_t index) {
  return {instance.seed, index * static_cast<int>(Draw::kCount) + static_cast<int>(draw)};
}

Owned<Mat> gaussianMatrix(MPI_Comm comm, const RecoveryInstance& instance) {
  Owned<Mat> matrix;
  A2GD_CALL(MatCreateDense(comm, PETSC_DECIDE, PETSC_DECIDE, instance.rows, instance.columns,
                           nullptr, matrix.out()));
  const OwnedRows rows(matrix);
  PetscScalar* byColumns = nullptr;
  A2GD_CALL(MatDenseGetArrayWrite(matrix, &byColumns));
  PetscScalar* entry = byColumns;
  for (std::uint64_t j = 0; j < static_cast<std::uint64_t>(instance.columns); ++j) {
    for (PetscInt i = rows.first; i < rows.last; ++i) {
      *entry++ = streamFor(instance, Draw::kMatrix, j * instance.rows + i).normal();
    }
  }
  A2GD_CALL(MatDenseRestoreArrayWrite(matrix, &byColumns));
  A2GD_CALL(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  A2GD_CALL(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  return matrix;
}

/// Floyd's sampling without replacement.
std::unordered_set<PetscInt> drawSupport(const RecoveryInstance& instance) {
  RandomStream stream = streamFor(instance, Draw::kSupport, 0);
  std::unordered_set<PetscInt> support;
  for (PetscInt last = instance.columns - instance.nonzeros; last < instance.columns; ++last) {
    if (!support.insert(stream.bits() % (last + 1)).second) support.insert(last);
  }
  return support;
}

void drawVectors(const RecoveryInstance& instance, Vec truthVec, Vec startVec) {
  const std::unordered_set<PetscInt> support = drawSupport(instance);
  const PetscInt first = firstIndex(truthVec);
  const WriteArray truth(truthVec);
  const WriteArray start(startVec);
  for (PetscInt i = 0; i < truth.size(); ++i) {
    const PetscInt j = first + i;
    truth[i] = support.count(j) ? streamFor(instance, Draw::kTruth, j).normal() : 0;
    start[i] = kStartDeviation * streamFor(instance, Draw::kStart, j).normal();
  }
}

}  // namespace

RecoveryData generateRecoveryData(MPI_Comm comm, const RecoveryInstance& instance) {
  if (instance.nonzeros > instance.columns) {
    throw Error(
        concat(instance.nonzeros, " nonzeros do not fit in ", instance.columns, " columns"));
  }
  requireMemory(comm, 1.0 * sizeof(PetscScalar) * instance.rows * instance.columns / sizeOf(comm),
                concat("a dense ", instance.rows, " x ", instance.columns, " matrix"),
                "lower -rows or -columns, or use more nodes");
  RecoveryData data;
  data.matrix = gaussianMatrix(comm, instance);
  A2GD_CALL(MatCreateVecs(data.matrix, data.truth.out(), data.rhs.out()));
  data.start = duplicate(data.truth);
  drawVectors(instance, data.truth, data.start);
  A2GD_CALL(MatMult(data.matrix, data.truth, data.rhs));
  return data;
}

}  // namespace a2gd
