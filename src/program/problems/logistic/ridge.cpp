#include "problems/logistic/ridge.hpp"

#include <numeric>

#include "support/simd.hpp"
#include "support/vec_array.hpp"

namespace a2gd {

double Ridge::evaluate(const FeatureLayout& layout, Vec x, Vec gradient) const {
  const ReadArray in(x);
  const WriteArray out(gradient);
  const int width = layout.width();
  const auto count = static_cast<PetscInt>(layout.ownedFeatures().size()) * width;
  std::fill(out.begin() + count, out.end(), 0);
  const double* weights = in.data();
  double* slopes = out.data();
  if (isCentered) {
    for (PetscInt first = 0; first < count; first += width) {
      const double mean = std::accumulate(weights + first, weights + first + width, 0.0) / width;
      for (PetscInt i = first; i < first + width; ++i) slopes[i] = weights[i] - mean;
    }
    weights = slopes;
  }
  return vectorized([count, weights, slopes, factor = lambda] {
    double squares = 0;
#pragma omp simd reduction(+ : squares)
    for (PetscInt i = 0; i < count; ++i) {
      squares += weights[i] * weights[i];
      slopes[i] = factor * weights[i];
    }
    return factor * squares / 2;
  });
}

}  // namespace a2gd
