#include "problems/logistic/logistic_problem.hpp"

#include <a2gd/a2gd.h>

#include "problems/logistic/centering.hpp"
#include "problems/logistic/logistic_loss.hpp"
#include "problems/logistic/logistic_metric.hpp"
#include "support/exchange.hpp"
#include "support/random.hpp"
#include "support/simd.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

PetscErrorCode updateLogisticHessian(Tao tao, Vec x, Mat, Mat, void* hessian) {
  return guard(commOf(tao), __func__, [&] { static_cast<LogisticHessian*>(hessian)->update(x); });
}

}  // namespace

LogisticProblem::LogisticProblem(MPI_Comm comm, LabeledRows rows, const LogisticSettings& settings)
    : settings_(settings),
      centers_(settings.intercept ? centerOffsetFeatures(comm, rows)
                                  : std::vector<FeatureWeight>()),
      design_(comm, std::move(rows), settings.intercept) {}

Owned<Vec> LogisticProblem::createStart() const { return design_.layout().createVector(); }

PetscInt LogisticProblem::penalizedUnknowns() const {
  return static_cast<PetscInt>(design_.layout().ownedFeatures().size());
}

/// Returns the loss of this rank's rows.
double LogisticProblem::addLossGradient(const double* point, double* gradient) const {
  long double loss = 0;  // the solver compares values that differ in their last digits
  BlockValues values;    // first each row's score, then the slope of its loss
  for (std::int64_t block = 0; block < design_.blocks(); ++block) {
    design_.multiply(block, point, values);
    loss += vectorized([&] {
      const BlockValues signs = design_.signs(block);
      double sum = 0;
#pragma omp simd reduction(+ : sum)
      for (int i = 0; i < kBlockRows; ++i) {
        const double margin = signs[i] * values[i];
        sum += signs[i] * signs[i] * logisticLoss(margin);
        values[i] = -signs[i] * sigmoid(-margin);
      }
      return sum;
    });
    design_.addRows(block, values, gradient);
  }
  return static_cast<double>(loss);
}

PetscReal LogisticProblem::evaluate(Vec x, Vec gradient) {
  const PetscInt count = penalizedUnknowns();
  const double lambda = settings_.lambda;
  const ReadArray weights(x);
  const double squares = vectorized([count, w = weights.data()] {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (PetscInt i = 0; i < count; ++i) sum += w[i] * w[i];
    return sum;
  });
  const double value = design_.layout().transform(x, gradient, [&](const double* in, double* out) {
    return addLossGradient(in, out) + 0.5 * lambda * squares;
  });
  const WriteArray slopes(gradient);
  for (PetscInt i = 0; i < count; ++i) slopes[i] += lambda * weights[i];
  return value;
}

// Curvature is greatest at x = 0. Power iteration approaches L from below, hence the margin.
CurvatureBounds LogisticProblem::curvatureBounds() {
  LogisticHessian hessian(design_, settings_.lambda, LogisticHessian::Form::Operator);
  Owned<Vec> direction = createStart();
  Owned<Vec> product = duplicate(direction);
  hessian.update(direction);
  {
    const std::vector<FeatureIndex>& features = design_.layout().ownedFeatures();
    const WriteArray entries(direction);
    for (PetscInt i = 0; i < entries.size(); ++i) {
      entries[i] = RandomStream(0, i < penalizedUnknowns() ? features[i] : -1).uniform();
    }
  }
  PetscReal largest = 0;
  for (int step = 0; step < 300; ++step) {
    A2GD_CALL(VecNormalize(direction, nullptr));
    A2GD_CALL(MatMult(hessian.matrix(), direction, product));
    const PetscReal previous = std::exchange(largest, norm2(product));
    if (step >= 20 && largest <= previous * (1 + 1e-6)) break;
    std::swap(direction, product);
  }
  return {1.01 * largest, settings_.lambda};
}

// Only large features are scaled, so that rare ones do not come to dominate.
Owned<Vec> LogisticProblem::unequalScales() {
  constexpr PetscReal kLargeMeanSquare = 1e4;
  double rows = 0;
  for (std::int64_t block = 0; block < design_.blocks(); ++block) {
    for (const double sign : design_.signs(block)) rows += sign * sign;
  }
  LogisticHessian atZero(design_, 0, LogisticHessian::Form::Operator);
  Owned<Vec> squares = createStart();
  A2GD_CALL(MatGetDiagonal(atZero.matrix(), squares));
  A2GD_CALL(VecScale(squares, 4 / allReduce(design_.comm(), rows)));
  PetscReal largest = 0;
  A2GD_CALL(VecMax(squares, nullptr, &largest));
  if (largest <= kLargeMeanSquare) return {};
  for (PetscScalar& square : WriteArray(squares)) square = std::max(square, 1.0);
  return squares;
}

void LogisticProblem::configure(Tao tao) {
  const LogisticHessian::Form form = chooseHessianForm(tao, design_, settings_.l1 > 0);
  usesGram_ = form == LogisticHessian::Form::Gram;
  std::optional<LogisticHessian>& hessian = usesGram_ ? gram_ : operator_;
  if (!hessian) hessian.emplace(design_, settings_.lambda, form);
  A2GD_CALL(
      TaoSetHessian(tao, hessian->matrix(), hessian->matrix(), updateLogisticHessian, &*hessian));
  setLogisticDefaults(tao, design_, *hessian);

  if (settings_.l1 == 0) return;
  Owned<Vec> penalized;
  if (settings_.intercept) {
    penalized = createStart();
    std::fill_n(WriteArray(penalized).begin(), penalizedUnknowns(), 1);
  }
  A2GD_CALL(TaoA2GDSetL1(tao, settings_.l1, penalized));
}

PetscInt LogisticProblem::countNonzeroWeights(Vec x) const {
  const ReadArray entries(x);
  const PetscInt zeros = std::count(entries.begin(), entries.begin() + penalizedUnknowns(), 0.0);
  return features() - allReduce(design_.comm(), zeros);
}

Coefficients LogisticProblem::coefficients(Vec x) const {
  const ReadArray entries(x);
  const PetscInt count = penalizedUnknowns();
  Coefficients result;
  for (PetscInt i = 0; i < count; ++i) {
    if (entries[i] != 0)
      result.weights.push_back({design_.layout().ownedFeatures()[i], entries[i]});
  }
  result.weights = joinOnRoot(design_.comm(), result.weights);
  const auto byFeature = [](const auto& a, const auto& b) { return a.feature < b.feature; };
  std::sort(result.weights.begin(), result.weights.end(), byFeature);
  if (entries.size() > count) result.intercept = entries[count];
  for (const FeatureWeight& center : centers_) {
    const auto [weight, end] =
        std::equal_range(result.weights.begin(), result.weights.end(), center, byFeature);
    if (weight != end) result.intercept -= center.value * weight->value;
  }
  return result;
}

}  // namespace a2gd
