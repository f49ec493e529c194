#include "problems/logistic/row_loss.hpp"

#include <algorithm>

#include "problems/logistic/logistic_loss.hpp"
#include "support/simd.hpp"

namespace a2gd {
namespace {

/// Keeps a metric definite when lambda is 0 and all rows of a feature are far from the boundary.
constexpr double kLeastRowCurvature = 1e-14;

/// As numbers of the width of the scores, so that loops over both vectorise.
BlockValues classesAsReals(const ClassIndex* classes) {
  BlockValues result;
  std::copy_n(classes, kBlockRows, result.begin());
  return result;
}

/// A row's Hessian is one number.
class TwoClassLoss final : public RowLoss {
 public:
  int width() const override { return 1; }

  double differentiate(const ClassIndex* classes, BlockValues* scores) const override {
    return vectorized([classes, &values = *scores] {
      const BlockValues own = classesAsReals(classes);
      double sum = 0;
#pragma omp simd reduction(+ : sum)
      for (int i = 0; i < kBlockRows; ++i) {
        const double sign = own[i] < 0 ? 0 : 2 * own[i] - 1;
        const double margin = sign * values[i];
        sum += sign * sign * logisticLoss(margin);
        values[i] = -sign * sigmoid(-margin);
      }
      return sum;
    });
  }

  void linearize(const ClassIndex* classes, BlockValues* scores) const override {
    vectorized([classes, &values = *scores] {
      const BlockValues own = classesAsReals(classes);
#pragma omp simd
      for (int i = 0; i < kBlockRows; ++i) {
        values[i] = (own[i] < 0 ? 0 : 1) * (logisticCurvature(values[i]) + kLeastRowCurvature);
      }
    });
  }

  void applyHessian(const BlockValues* hessian, BlockValues* direction) const override {
    for (int i = 0; i < kBlockRows; ++i) (*direction)[i] *= (*hessian)[i];
  }

  BlockValues curvature(const BlockValues* hessian, int, int) const override { return *hessian; }
};

/// A row's Hessian is diag(p) - p p', for its probabilities p.
class SoftmaxLoss final : public RowLoss {
 public:
  explicit SoftmaxLoss(int classes) : width_(classes) {}

  int width() const override { return width_; }

  // The terms of the other classes are summed apart, so that a row far on its own side of every
  // boundary keeps the digits of its loss and slope.
  double differentiate(const ClassIndex* classes, BlockValues* scores) const override {
    return vectorized([&] {
      const BlockValues own = classesAsReals(classes);
      const BlockValues largest = largestOf(scores);
      BlockValues deficit{}, ownTerm{}, others{};
      for (int k = 0; k < width_; ++k) {
        BlockValues& values = scores[k];
#pragma omp simd
        for (int i = 0; i < kBlockRows; ++i) {
          const double gap = largest[i] - values[i];
          values[i] = expOfNegative(gap);
          deficit[i] += own[i] == k ? gap : 0;
          ownTerm[i] += own[i] == k ? values[i] : 0;
          others[i] += own[i] == k ? 0 : values[i];
        }
      }
      double sum = 0;
      BlockValues scale;
#pragma omp simd reduction(+ : sum)
      for (int i = 0; i < kBlockRows; ++i) {
        const double counts = own[i] < 0 ? 0 : 1;
        sum += counts * (logOfOnePlusAny(others[i] + (ownTerm[i] - 1)) + deficit[i]);
        scale[i] = counts / (others[i] + ownTerm[i]);
      }
      for (int k = 0; k < width_; ++k) {
        BlockValues& values = scores[k];
#pragma omp simd
        for (int i = 0; i < kBlockRows; ++i) {
          const double negated = -others[i];
          const double term = values[i];
          values[i] = scale[i] * (own[i] == k ? negated : term);
        }
      }
      return sum;
    });
  }

  void linearize(const ClassIndex* classes, BlockValues* scores) const override {
    vectorized([&] {
      const BlockValues own = classesAsReals(classes);
      const BlockValues largest = largestOf(scores);
      BlockValues total{};
      for (int k = 0; k < width_; ++k) {
        BlockValues& values = scores[k];
#pragma omp simd
        for (int i = 0; i < kBlockRows; ++i) {
          values[i] = expOfNegative(largest[i] - values[i]) + kLeastRowCurvature;
          total[i] += values[i];
        }
      }
      for (int i = 0; i < kBlockRows; ++i) total[i] = (own[i] < 0 ? 0 : 1) / total[i];
      for (int k = 0; k < width_; ++k) {
        for (int i = 0; i < kBlockRows; ++i) scores[k][i] *= total[i];
      }
    });
  }

  void applyHessian(const BlockValues* p, BlockValues* direction) const override {
    BlockValues mean{};
    for (int k = 0; k < width_; ++k) {
      for (int i = 0; i < kBlockRows; ++i) mean[i] += p[k][i] * direction[k][i];
    }
    for (int k = 0; k < width_; ++k) {
      for (int i = 0; i < kBlockRows; ++i) direction[k][i] = p[k][i] * (direction[k][i] - mean[i]);
    }
  }

  BlockValues curvature(const BlockValues* p, int k, int l) const override {
    BlockValues result;
    for (int i = 0; i < kBlockRows; ++i) {
      result[i] = p[k][i] * (k == l ? std::max(1 - p[k][i], kLeastRowCurvature) : p[l][i]);
    }
    return result;
  }

 private:
  BlockValues largestOf(const BlockValues* scores) const {
    BlockValues largest = scores[0];
    for (int k = 1; k < width_; ++k) {
#pragma omp simd
      for (int i = 0; i < kBlockRows; ++i) {
        const double score = scores[k][i];
        const double before = largest[i];
        largest[i] = score > before ? score : before;
      }
    }
    return largest;
  }

  int width_;
};

}  // namespace

std::unique_ptr<RowLoss> RowLoss::create(ClassIndex classes) {
  if (classes == 2) return std::make_unique<TwoClassLoss>();
  return std::make_unique<SoftmaxLoss>(classes);
}

}  // namespace a2gd
