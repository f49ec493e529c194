// A diagonal metric that the solve has measured for itself.
#pragma once

#include "geometry/metric_source.hpp"

namespace a2gd {

class MeasuredUnits : public MetricSource {
 public:
  /// The product of the two is about the inverse of the Hessian's diagonal.
  MeasuredUnits(Owned<Vec> squaredUnits, double newtonLength)
      : squaredUnits_(std::move(squaredUnits)), newtonLength_(newtonLength) {}

  Vec squaredUnits() const { return squaredUnits_; }

  bool isDiagonal() const override { return true; }
  double newtonLength() const override { return newtonLength_; }

  void build(Vec, Vec inverseDiagonal) override {
    A2GD_CALL(VecCopy(squaredUnits_, inverseDiagonal));
  }
  void persist(Archive& archive, Vec) override {
    archive("newton_length", newtonLength_).vec("squared_units", squaredUnits_);
  }

 private:
  Owned<Vec> squaredUnits_;
  double newtonLength_;
};

}  // namespace a2gd
