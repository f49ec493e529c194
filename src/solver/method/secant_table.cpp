#include "method/secant_table.hpp"

namespace a2gd {

void SecantTable::keepNewest(int count) {
  if (count >= size_) return;
  const int dropped = size_ - count;
  for (int i = 0; i < count; ++i) {
    curvatureRatio_[i] = curvatureRatio_[i + dropped];
    stepResidual_[i] = stepResidual_[i + dropped];
    changeResidual_[i] = changeResidual_[i + dropped];
    for (int j = 0; j < count; ++j) {
      stepChange_[i][j] = stepChange_[i + dropped][j + dropped];
      changeChange_[i][j] = changeChange_[i + dropped][j + dropped];
    }
  }
  size_ = count;
}

void SecantTable::update(const PairProducts* products, const double* gram, bool append) {
  for (int i = 0; gram && i < size_; ++i) {
    for (int j = 0; j <= i; ++j) changeChange_[i][j] = changeChange_[j][i] = *gram++;
  }
  if (append) curvatureRatio_[size_++] = 1;
  const int newest = size_ - 1;
  for (int i = 0; i < size_; ++i) {
    stepResidual_[i] = products[i].stepResidual;
    changeResidual_[i] = products[i].changeResidual;
    if (!append) continue;
    stepChange_[i][newest] = products[i].stepChange;
    changeChange_[i][newest] = changeChange_[newest][i] = products[i].changeChange;
  }
}

double SecantTable::newestScale() const {
  return stepChange_[size_ - 1][size_ - 1] / changeChange_[size_ - 1][size_ - 1];
}

Combination SecantTable::descent(double scale, double shift) const {
  Combination result;
  result.descent = -scale;
  if (size_ > 0) result.change[size_ - 1] = -scale * shift;
  return result;
}

double SecantTable::expectedFall(const Combination& move) const {
  double fall = 0;
  for (int i = 0; i < size_; ++i) {
    fall -= move.step[i] * stepResidual_[i] + move.change[i] * changeResidual_[i];
  }
  return fall;
}

// The two-loop recursion, carried out on coefficients.
Combination SecantTable::direction(double scale, double shift) const {
  const int newest = size_ - 1;
  Row first{};
  for (int i = newest; i >= 0; --i) {
    double product = stepResidual_[i] + shift * stepChange_[i][newest];
    for (int j = i + 1; j < size_; ++j) product -= first[j] * stepChange_[i][j];
    first[i] = product / stepChange_[i][i];
  }
  Combination result;
  result.descent = -scale;
  for (int i = 0; i < size_; ++i) {
    double product = changeResidual_[i] + shift * changeChange_[i][newest];
    for (int j = 0; j < size_; ++j) product -= first[j] * changeChange_[i][j];
    product *= scale;
    for (int j = 0; j < i; ++j) product -= result.step[j] * stepChange_[j][i];
    result.step[i] = product / stepChange_[i][i] - first[i] / curvatureRatio_[i];
    result.change[i] = scale * (first[i] - (i == newest ? shift : 0));
  }
  return result;
}

}  // namespace a2gd
