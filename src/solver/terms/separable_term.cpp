#include "terms/separable_term.hpp"

#include <cmath>

#include "support/collective.hpp"

namespace a2gd {
namespace {

constexpr BlockOfReals kNoLowerBounds = blockOf(-kInfinity);
constexpr BlockOfReals kNoUpperBounds = blockOf(kInfinity);

void requireLayoutOf(Vec x, Vec other, const char* name) {
  if (!other || localSize(other) == localSize(x)) return;
  throw Error(concat("the ", name, " do not match the solution: ", localSize(other),
                     " entries against ", localSize(x), " on rank ", rankOf(commOf(x))));
}

}  // namespace

SeparableTerm::View::View(const SeparableTerm& term)
    : data_(term.data_),
      weights_(data_.weights),
      lowerBounds_(data_.lowerBounds),
      upperBounds_(data_.upperBounds),
      inverseMetric_(data_.inverseMetric) {}

SeparableTerm::Block SeparableTerm::View::block(PetscInt first) const {
  const auto from = [first](const ReadArray& array, const BlockOfReals& absent) {
    return array.data() ? array.data() + first : absent.data();
  };
  return {{data_.l1, data_.ridge, data_.lower, data_.upper},
          from(weights_, kBlockOfOnes),
          from(lowerBounds_, kNoLowerBounds),
          from(upperBounds_, kNoUpperBounds),
          from(inverseMetric_, kBlockOfOnes)};
}

/// Calls body(index, the entry's term, the entry of M^-1).
template <class Body>
void SeparableTerm::forEachEntry(PetscInt size, Body&& body) const {
  const View view(*this);
  forEachBlock(size, [&](PetscInt first, PetscInt count) {
    const Block block = view.block(first);
    for (PetscInt i = 0; i < count; ++i) body(first + i, block[i], block.inverseMetric[i]);
  });
}

SeparableTerm::SeparableTerm(Data data, Vec x) : data_(std::move(data)) { validate(x); }

void SeparableTerm::validate(Vec x) {
  const PetscInt offset = firstIndex(x);
  int active = 0;
  collectively(commOf(x), [&] {
    requireLayoutOf(x, data_.weights, "weights");
    requireLayoutOf(x, data_.lowerBounds, "lower bounds");
    requireLayoutOf(x, data_.upperBounds, "upper bounds");
    forEachEntry(localSize(x), [&](PetscInt i, const ScalarTerm& term, double) {
      if (!(term.l1 >= 0 && term.ridge >= 0 && std::isfinite(term.l1 + term.ridge))) {
        throw Error(concat("the weight of entry ", offset + i, " is negative or not finite"));
      }
      if (!(term.lower <= term.upper) || term.lower == kInfinity || term.upper == -kInfinity) {
        throw Error(concat("no value of entry ", offset + i, " lies between its lower bound ",
                           term.lower, " and its upper bound ", term.upper));
      }
      if (term.l1 + term.ridge > 0 || term.lower > -kInfinity || term.upper < kInfinity) active = 1;
    });
  });
  isZero_ = allReduce(commOf(x), active, MPI_MAX) == 0;
}

double SeparableTerm::prox(Vec w, double step, Vec x) const {
  {
    const ReadArray in(w);
    const WriteArray out(x);
    forEachEntry(in.size(), [&](PetscInt i, const ScalarTerm& term, double inverseMetric) {
      out[i] = term.prox(in[i], step * inverseMetric);
    });
  }
  return value(x);
}

double SeparableTerm::value(Vec x) const {
  const ReadArray in(x);
  double sum = 0;
  forEachEntry(in.size(),
               [&](PetscInt i, const ScalarTerm& term, double) { sum += term.value(in[i]); });
  return allReduce(commOf(x), sum);
}

void SeparableTerm::project(Vec x) const {
  const WriteArray entries(x);
  forEachEntry(entries.size(), [&](PetscInt i, const ScalarTerm& term, double) {
    entries[i] = clamped(entries[i], term.lower, term.upper);
  });
}

void SeparableTerm::leastResidual(Vec x, Vec gradient, Vec residual) const {
  const ReadArray point(x), slope(gradient);
  const WriteArray out(residual);
  forEachEntry(point.size(), [&](PetscInt i, const ScalarTerm& term, double) {
    out[i] = std::isfinite(slope[i]) ? term.leastResidual(point[i], slope[i]) : slope[i];
  });
}

}  // namespace a2gd
