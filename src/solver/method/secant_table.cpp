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

// The candidate's y is the change of r less shift times the last y. So its products with the older
// pairs follow from theirs with r, and need no sums of their own.
void SecantTable::update(const PairProducts& products, double shift, bool hasGram, bool append) {
  const int next = size_;
  for (int i = 0; i < size_; ++i) {
    const ResidualProducts& now = products.kept[i];
    stepChange_[i][next] = now.step - stepResidual_[i] - shift * stepChange_[i][next - 1];
    changeChange_[i][next] = changeChange_[next][i] =
        now.change - changeResidual_[i] - shift * changeChange_[i][next - 1];
    stepResidual_[i] = now.step;
    changeResidual_[i] = now.change;
  }
  stepChange_[next][next] = products.candidate.curvature;
  changeChange_[next][next] = products.candidate.change2;
  stepResidual_[next] = products.candidate.residual.step;
  changeResidual_[next] = products.candidate.residual.change;
  curvatureRatio_[next] = 1;
  descent2_ = products.descent2;
  const double* gram = products.gram.data();
  for (int i = 0; hasGram && i <= next; ++i) {
    for (int j = 0; j <= i; ++j) changeChange_[i][j] = changeChange_[j][i] = *gram++;
  }
  if (append) ++size_;
}

double SecantTable::newestScale() const {
  return newestCurvature() / changeChange_[size_ - 1][size_ - 1];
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
