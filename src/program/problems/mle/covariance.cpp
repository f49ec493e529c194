#include "problems/mle/covariance.hpp"

#include <algorithm>

#include "support/mat_row.hpp"
#include "support/memory_limit.hpp"
#include "support/owned.hpp"
#include "support/random.hpp"

namespace a2gd {
namespace {

constexpr PetscInt kSamplesPerBlock = 128;
/// Rank 0 holds at least this many matrices, for the eigendecomposition and the iterates.
constexpr double kMatricesInSolve = 8;

/// `fill(i, y)` stores sample i, for each i of this rank's run.
template <class Fill>
SymmetricMatrix meanOuterProduct(MPI_Comm comm, PetscInt variables, PetscInt first, PetscInt last,
                                 Fill fill) {
  requireMemory(
      comm,
      (rankOf(comm) == 0 ? kMatricesInSolve : 1) * sizeof(PetscScalar) * variables * variables,
      concat("a covariance of ", variables, " variables"),
      "use fewer variables, or one rank on a node with more memory");
  SymmetricMatrix sum(variables);
  const auto total = allReduce<std::int64_t>(comm, last - first);
  std::vector<PetscScalar> block(static_cast<std::size_t>(kSamplesPerBlock) * variables);
  while (first < last) {
    const PetscInt count = std::min(kSamplesPerBlock, last - first);
    for (std::int64_t k = 0; k < count; ++k) fill(first++, &block[k * variables]);
    sum.addOuterProducts(1.0 / total, block.data(), count, 1);
  }
  const bool root = rankOf(comm) == 0;
  checkMpi(MPI_Reduce(root ? MPI_IN_PLACE : sum.data(), root ? sum.data() : nullptr,
                      variables * variables, MPIU_SCALAR, MPI_SUM, 0, comm));
  return root ? std::move(sum) : SymmetricMatrix();
}

}  // namespace

SymmetricMatrix generateCovariance(MPI_Comm comm, const SampleModel& model) {
  std::vector<PetscScalar> mean(model.variables);
  RandomStream meanStream(model.seed, 0);
  for (PetscScalar& entry : mean) entry = model.meanScale * meanStream.normal();
  const auto boundary = [&](std::int64_t rank) { return model.samples * rank / sizeOf(comm); };
  return meanOuterProduct(comm, model.variables, boundary(rankOf(comm)), boundary(rankOf(comm) + 1),
                          [&](PetscInt i, PetscScalar* sample) {
                            RandomStream noise(model.seed, i + 1);
                            for (const PetscScalar entry : mean) *sample++ = entry + noise.normal();
                          });
}

SymmetricMatrix sampleCovariance(Mat samples, bool center) {
  PetscInt variables = 0;
  A2GD_CALL(MatGetSize(samples, nullptr, &variables));
  std::vector<PetscScalar> mean(variables);
  if (center) A2GD_CALL(MatGetColumnMeans(samples, mean.data()));
  const OwnedRows rows(samples);
  return meanOuterProduct(commOf(samples), variables, rows.first, rows.last,
                          [&](PetscInt i, PetscScalar* sample) {
                            for (PetscInt j = 0; j < variables; ++j) sample[j] = -mean[j];
                            const MatRow row(samples, i);
                            for (PetscInt k = 0; k < row.size(); ++k) {
                              sample[row.column(k)] += row.value(k);
                            }
                          });
}

}  // namespace a2gd
