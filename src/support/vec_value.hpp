// The arithmetic of a Sweep's formulas on whole vectors, by Vec operations that need no array.
#pragma once

#include <vector>

#include "support/column.hpp"
#include "support/vec_array.hpp"

namespace a2gd {

/// Temporary vectors. One is free again once nothing else refers to it.
class VecPool {
 public:
  explicit VecPool(Vec model) : model_(Owned<Vec>::share(model)) {}

  Owned<Vec> take() {
    for (Vec vec : vecs_) {
      PetscInt references = 0;
      A2GD_CALL(PetscObjectGetReference(asObject(vec), &references));
      if (references == 1) return Owned<Vec>::share(vec);
    }
    return Owned<Vec>::share(vecs_.emplace_back(duplicate(model_)));
  }

  Vec model() const { return model_; }

 private:
  Owned<Vec> model_;
  std::vector<Owned<Vec>> vecs_;
};

/// A vector, or a number that stands for all entries.
class VecValue {
 public:
  VecValue(double constant) : constant_(constant) {}
  VecValue(VecPool& pool, const Column& column)
      : pool_(&pool), vec_(Owned<Vec>::share(column.vec)), constant_(column.constant) {}
  VecValue(const VecValue& other)
      : pool_(other.pool_), vec_(Owned<Vec>::share(other.vec_)), constant_(other.constant_) {}
  VecValue& operator=(const VecValue&) = delete;

  void copyTo(Vec target) const {
    A2GD_CALL(vec_ ? VecCopy(vec_, target) : VecSet(target, constant_));
  }

  friend VecValue operator+(const VecValue& a, const VecValue& b) { return a.plus(1, b); }
  friend VecValue operator-(const VecValue& a, const VecValue& b) { return a.plus(-1, b); }
  friend VecValue operator-(const VecValue& a) { return a.times(-1); }
  friend VecValue operator*(const VecValue& a, const VecValue& b) {
    if (!a.vec_) return b.times(a.constant_);
    return b.vec_ ? a.pointwise(VecPointwiseMult, b) : a.times(b.constant_);
  }
  friend VecValue operator/(const VecValue& a, const VecValue& b) {
    return b.vec_ ? a.pointwise(VecPointwiseDivide, b) : a.times(1 / b.constant_);
  }
  friend VecValue smaller(const VecValue& a, const VecValue& b) {
    if (a.vec_ || b.vec_) return a.pointwise(VecPointwiseMin, b);
    return a.constant_ < b.constant_ ? a : b;
  }
  friend VecValue larger(const VecValue& a, const VecValue& b) {
    if (a.vec_ || b.vec_) return a.pointwise(VecPointwiseMax, b);
    return a.constant_ > b.constant_ ? a : b;
  }
  /// Vec has no comparison, so both alternatives must be finite.
  friend VecValue ifPositive(const VecValue& test, const VecValue& a, const VecValue& otherwise) {
    const auto steepened = [](const VecValue& ramp) { return smaller(ramp, 1) * 1e300; };
    const VecValue mask = smaller(steepened(steepened(larger(test, 0))), 1);
    return mask * a + (1 - mask) * otherwise;
  }
  friend double dot(const VecValue& a, const VecValue& b) {
    if (a.is(0) || b.is(0)) return 0;
    return dot(a.asVec(a.poolWith(b)).get(), b.asVec(a.poolWith(b)).get());
  }

 private:
  using Pointwise = PetscErrorCode (*)(Vec, Vec, Vec);

  bool is(double value) const { return !vec_ && constant_ == value; }
  VecPool* poolWith(const VecValue& other) const { return pool_ ? pool_ : other.pool_; }
  static VecValue made(VecPool* pool, Vec vec, double constant = 0) {
    return pool ? VecValue(*pool, {nullptr, vec, constant}) : VecValue(constant);
  }

  Owned<Vec> asVec(VecPool* pool) const {
    if (vec_) return Owned<Vec>::share(vec_);
    Owned<Vec> filled = pool->take();
    copyTo(filled);
    return filled;
  }

  VecValue times(double factor) const {
    if (factor == 1) return *this;
    if (!vec_ || factor == 0) return made(pool_, nullptr, factor == 0 ? 0 : factor * constant_);
    const Owned<Vec> result = pool_->take();
    copyTo(result);
    A2GD_CALL(VecScale(result, factor));
    return made(pool_, result);
  }

  VecValue plus(double sign, const VecValue& b) const {
    VecPool* pool = poolWith(b);
    if (!vec_ && !b.vec_) return made(pool, nullptr, constant_ + sign * b.constant_);
    if (b.is(0)) return *this;
    if (is(0)) return b.times(sign);
    const Owned<Vec> result = pool->take();
    A2GD_CALL(VecWAXPY(result, sign, b.asVec(pool), asVec(pool)));
    return made(pool, result);
  }

  VecValue pointwise(Pointwise operation, const VecValue& b) const {
    VecPool* pool = poolWith(b);
    const Owned<Vec> result = pool->take();
    onLeaves(operation, result, asVec(pool), b.asVec(pool));
    return made(pool, result);
  }

  /// VECNEST lacks some pointwise operations.
  static void onLeaves(Pointwise operation, Vec result, Vec a, Vec b) {
    if (!hasType(result, VECNEST)) return A2GD_CALL(operation(result, a, b));
    PetscInt count = 0;
    Vec *results = nullptr, *as = nullptr, *bs = nullptr;
    A2GD_CALL(VecNestGetSubVecs(result, &count, &results));
    A2GD_CALL(VecNestGetSubVecs(a, nullptr, &as));
    A2GD_CALL(VecNestGetSubVecs(b, nullptr, &bs));
    for (PetscInt i = 0; i < count; ++i) onLeaves(operation, results[i], as[i], bs[i]);
  }

  VecPool* pool_ = nullptr;
  Owned<Vec> vec_;
  double constant_ = 0;
};

}  // namespace a2gd
