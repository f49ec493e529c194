// The sample covariance Y, from samples that are spread over the ranks.
#pragma once

#include <petscmat.h>

#include <cstdint>

#include "problems/mle/symmetric_matrix.hpp"

namespace a2gd {

/// The paper's samples: one draw y of N(0, meanScale^2 I), and y + N(0, I) for each sample.
struct SampleModel {
  PetscInt variables = 0;
  PetscInt samples = 0;
  PetscReal meanScale = 10;
  std::uint64_t seed = 1;
};

/// The mean of y y' over the samples, which are the same on any number of ranks. Collective; the
/// result is on rank 0, and has order 0 elsewhere.
SymmetricMatrix generateCovariance(MPI_Comm comm, const SampleModel& model);

/// The same over the rows of `samples`, less their mean if `center` is set.
SymmetricMatrix sampleCovariance(Mat samples, bool center);

}  // namespace a2gd
