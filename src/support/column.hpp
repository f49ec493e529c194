// One operand of a Sweep's formula, and the arithmetic of formulas on single entries.
#pragma once

#include <petscvec.h>

#include <array>

#include "support/owned.hpp"

namespace a2gd {

/// Fused passes go through their vectors in blocks, which stay in the core's own caches.
constexpr PetscInt kBlockSize = 2048;

struct alignas(64) Block {
  explicit constexpr Block(double value = 0) {
    for (double& entry : entries) entry = value;
  }
  std::array<double, kBlockSize> entries{};
};

/// The part of a vector that a Sweep is at: a block of entries, or else a whole Vec. With neither,
/// every entry is `constant`.
struct Column {
  double* data = nullptr;
  Vec vec = nullptr;
  double constant = 0;
};

/// A block stored in single precision.
struct NarrowColumn {
  float* data = nullptr;
};

/// A Vec, or one value for all entries, which then costs no memory traffic.
struct Coefficient {
  explicit Coefficient(double value = 0, Owned<Vec> values = {})
      : uniform(value), vec(std::move(values)) {}
  Block uniform;
  Owned<Vec> vec;
};

// Free of branches and references, so that loops over them vectorise. VecValue has the same.
inline double smaller(double a, double b) { return b < a ? b : a; }
inline double larger(double a, double b) { return b > a ? b : a; }
inline double ifPositive(double test, double a, double otherwise) {
  return test > 0 ? a : otherwise;
}
inline double dot(double a, double b) { return a * b; }

template <class T, class Low, class High>
T clamped(const T& x, const Low& low, const High& high) {
  return smaller(larger(x, low), high);
}

template <class T>
T magnitude(const T& x) {
  return larger(x, -x);
}

template <class T, class Amount>
T softThreshold(const T& x, const Amount& amount) {
  return x - clamped(x, -amount, amount);
}

}  // namespace a2gd
