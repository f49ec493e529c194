// Removes the near dependence between the intercept and a feature such as a year or a timestamp.
#pragma once

#include <mpi.h>

#include "io/model_file.hpp"

namespace a2gd {

/// Subtracts its mean from each feature that occurs in every row and whose mean exceeds its
/// deviation, and returns those means. With a free intercept this is only a change of variables: no
/// diagonal metric could make it, and it keeps digits that a Gram matrix would lose. Collective.
std::vector<FeatureWeight> centerOffsetFeatures(MPI_Comm comm, LabeledRows& rows);

}  // namespace a2gd
