#include "terms/l12_term.hpp"

#include <array>
#include <cmath>

#include "support/collective.hpp"
#include "support/owned.hpp"
#include "support/vec_array.hpp"
#include "terms/scalar_term.hpp"

namespace a2gd {
namespace {

/// Of equal entries the first is kept, so that the result is the same on any number of ranks.
void keepLargestEntry(MPI_Comm comm, const ReadArray& in, const WriteArray& out) {
  struct {
    double size;
    int rank;
  } largest{0, rankOf(comm)};
  PetscInt place = -1;
  for (PetscInt i = 0; i < in.size(); ++i) {
    if (std::abs(in[i]) <= largest.size) continue;
    largest.size = std::abs(in[i]);
    place = i;
  }
  checkMpi(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE_INT, MPI_MAXLOC, comm));
  if (largest.rank == rankOf(comm) && place >= 0) out[place] = in[place];
}

}  // namespace

// With z the soft-thresholded w, x = z (|z| + step lambda) / |z|.
double L12Term::prox(Vec w, double step, Vec x) const {
  const ReadArray in(w);
  const WriteArray out(x);
  const double threshold = step * lambda_;
  std::array<double, 2> sums{};
  for (PetscInt i = 0; i < in.size(); ++i) {
    out[i] = softThreshold(in[i], threshold);
    sums[0] += std::abs(out[i]);
    sums[1] += out[i] * out[i];
  }
  allReduceInPlace(commOf(w), sums.data(), 2);
  const double norm = std::sqrt(sums[1]);
  if (norm == 0) {
    keepLargestEntry(commOf(w), in, out);
    return 0;
  }
  const double stretch = 1 + threshold / norm;
  for (double& entry : out) entry *= stretch;
  return lambda_ * stretch * (sums[0] - norm);
}

double L12Term::value(Vec x) const {
  PetscReal norm1 = 0;
  A2GD_CALL(VecNorm(x, NORM_1, &norm1));
  return lambda_ * (norm1 - norm2(x));
}

}  // namespace a2gd
