#include "problems/logistic/logistic_problem.hpp"

#include <a2gd/a2gd.h>

#include "problems/logistic/centering.hpp"
#include "problems/logistic/logistic_metric.hpp"
#include "support/exchange.hpp"
#include "support/memory_limit.hpp"
#include "support/random.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

PetscErrorCode updateLogisticHessian(Tao tao, Vec x, Mat, Mat, void* hessian) {
  return guard(commOf(tao), __func__, [&] { static_cast<LogisticHessian*>(hessian)->update(x); });
}

bool isSmooth(const LogisticSettings& settings) {
  return settings.l1 == 0 && settings.groupLasso == 0;
}

void subtractMean(double* values, int count) {
  const double mean = std::accumulate(values, values + count, 0.0) / count;
  for (int k = 0; k < count; ++k) values[k] -= mean;
}

}  // namespace

LogisticProblem::LogisticProblem(MPI_Comm comm, LabeledRows rows, const LogisticSettings& settings,
                                 ClassIndex classes, Replication replication)
    : settings_(settings),
      classes_(classes),
      loss_(RowLoss::create(classes)),
      ridge_{settings.lambda, classes > 2 && isSmooth(settings)},
      centers_(settings.intercept ? centerOffsetFeatures(comm, rows)
                                  : std::vector<FeatureWeight>()),
      design_(comm, std::move(rows), settings.intercept, loss_->width(), replication) {
  constexpr double kLeastVectors = 10;  // a solver's, and the Hessian's diagonal
  requireMemory(comm, kLeastVectors * sizeof(double) * layout().ownedUnknowns(),
                concat("a fit with ", layout().unknowns(), " unknowns"),
                "use fewer features or classes, or more nodes");
}

Owned<Vec> LogisticProblem::createStart() const { return layout().createVector(); }

bool LogisticProblem::isReplicated() const {
  return layout().kind() == FeatureLayout::Kind::Replicated;
}

const volatile sig_atomic_t* LogisticProblem::shareStopFlag(const volatile sig_atomic_t* flag) {
  return isReplicated() ? design_.layout().lockstep().shareStopFlag(flag) : flag;
}

bool LogisticProblem::recoverFromDrift() {
  if (!isReplicated() || !design_.layout().lockstep().isBroken()) return false;
  hessians_.clear();
  design_.layout().moveToRoot();
  return true;
}

PetscInt LogisticProblem::penalizedUnknowns() const {
  return static_cast<PetscInt>(layout().ownedFeatures().size()) * design_.width();
}

/// Returns the loss of this rank's rows.
double LogisticProblem::addLossGradient(const double* point, double* gradient) const {
  long double loss = 0;  // the solver compares values that differ in their last digits
  std::vector<BlockValues> values(design_.width());  // each row's scores, and then their slopes
  for (std::int64_t block = 0; block < design_.blocks(); ++block) {
    design_.multiply(block, point, values.data());
    loss += loss_->differentiate(design_.classes(block), values.data());
    design_.addRows(block, values.data(), gradient);
  }
  return static_cast<double>(loss);
}

PetscReal LogisticProblem::evaluateShare(Vec x, Vec gradient) {
  const double penalty = ridge_.evaluate(layout(), x, gradient);
  return penalty + design_.layout().transform(x, gradient, [this](const double* in, double* out) {
    return addLossGradient(in, out);
  });
}

// Power iteration approaches the largest eigenvalue from below, hence the margin.
CurvatureBounds LogisticProblem::curvatureBounds() {
  LogisticHessian atZero(design_, *loss_, {}, LogisticHessian::Form::Operator);
  Owned<Vec> direction = createStart();
  Owned<Vec> product = duplicate(direction);
  {
    const WriteArray entries(direction);
    const int width = design_.width();
    for (PetscInt i = 0; i < entries.size(); ++i) {
      const FeatureIndex key = i < penalizedUnknowns() ? layout().ownedFeatures()[i / width] : -1;
      entries[i] = RandomStream(i % width, key).uniform();
    }
  }
  PetscReal largest = 0;
  for (int step = 0; step < 300; ++step) {
    A2GD_CALL(VecNormalize(direction, nullptr));
    A2GD_CALL(MatMult(atZero.matrix(), direction, product));
    const PetscReal previous = std::exchange(largest, norm2(product));
    if (step >= 20 && largest <= previous * (1 + 1e-6)) break;
    std::swap(direction, product);
  }
  // A row's curvature is greatest where two classes are equally likely, and the others are not.
  return {1.01 * largest * classes_ / 2 + settings_.lambda, settings_.lambda};
}

// Only large features are scaled, so that rare ones do not come to dominate.
Owned<Vec> LogisticProblem::unequalScales() {
  constexpr PetscReal kLargeMeanSquare = 1e4;
  LogisticHessian& atZero = hessianOf(LogisticHessian::Form::Operator);  // the first metric too
  Owned<Vec> squares = createStart();
  atZero.update(squares);
  A2GD_CALL(MatGetDiagonal(atZero.matrix(), squares));
  A2GD_CALL(VecShift(squares, -settings_.lambda));
  A2GD_CALL(VecScale(squares, 1 / atZero.totalCurvatureAtZero()));
  PetscReal largest = 0;
  A2GD_CALL(VecMax(squares, nullptr, &largest));
  if (largest <= kLargeMeanSquare) return {};
  for (PetscScalar& square : WriteArray(squares)) square = std::max(square, 1.0);
  return squares;
}

LogisticHessian& LogisticProblem::hessianOf(LogisticHessian::Form form) {
  return hessians_.try_emplace(form, design_, *loss_, ridge_, form).first->second;
}

void LogisticProblem::configure(Tao tao) {
  hessianForm_ = chooseHessianForm(tao, design_, isSmooth(settings_));
  LogisticHessian& hessian = hessianOf(hessianForm_);
  A2GD_CALL(
      TaoSetHessian(tao, hessian.matrix(), hessian.matrix(), updateLogisticHessian, &hessian));
  setLogisticMetric(tao, hessian, isSmooth(settings_));
  setNonsmoothPenalty(tao);
}

void LogisticProblem::setNonsmoothPenalty(Tao tao) const {
  if (isSmooth(settings_)) return;
  const bool hasGroups = classes_ > 2 && settings_.groupLasso > 0;
  const int groupSize = hasGroups ? design_.width() : 1;
  Owned<Vec> penalized;  // 1 for each group, but for the intercept's
  if (settings_.intercept) {
    A2GD_CALL(VecCreate(commOf(tao), penalized.out()));
    A2GD_CALL(VecSetSizes(penalized, layout().ownedUnknowns() / groupSize, PETSC_DETERMINE));
    A2GD_CALL(VecSetType(penalized, VECSTANDARD));
    std::fill_n(WriteArray(penalized).begin(), penalizedUnknowns() / groupSize, 1);
  }
  if (hasGroups) {
    A2GD_CALL(TaoA2GDSetGroupLasso(tao, settings_.groupLasso, groupSize, penalized));
  } else {  // with two classes, a group is one weight
    A2GD_CALL(TaoA2GDSetL1(tao, std::max(settings_.l1, settings_.groupLasso), penalized));
  }
}

PetscInt LogisticProblem::countNonzeroWeights(Vec x) const {
  const ReadArray entries(x);
  const PetscInt zeros = std::count(entries.begin(), entries.begin() + penalizedUnknowns(), 0.0);
  return layout().features() * design_.width() - allReduce(commOf(x), zeros);
}

std::vector<Coefficients> LogisticProblem::coefficients(Vec x) const {
  const int width = design_.width();
  const PetscInt count = penalizedUnknowns();
  const ReadArray owned(x);
  std::vector<double> entries(owned.begin(), owned.end());
  for (PetscInt i = 0; ridge_.isCentered && i < count; i += width) subtractMean(&entries[i], width);
  entries.resize(count + width);  // the intercepts are 0 where there are none

  const auto byFeature = [](const auto& a, const auto& b) { return a.feature < b.feature; };
  std::vector<Coefficients> result(width);
  for (int k = 0; k < width; ++k) {
    std::vector<FeatureWeight>& weights = result[k].weights;
    for (PetscInt i = k; i < count; i += width) {
      if (entries[i] != 0) weights.push_back({layout().ownedFeatures()[i / width], entries[i]});
    }
    weights = joinOnRoot(commOf(x), weights);
    std::sort(weights.begin(), weights.end(), byFeature);
    for (const FeatureWeight& center : centers_) {
      const auto [weight, end] =
          std::equal_range(weights.begin(), weights.end(), center, byFeature);
      if (weight != end) entries[count + k] -= center.value * weight->value;
    }
  }
  if (width > 1) subtractMean(&entries[count], width);  // only their differences matter
  for (int k = 0; k < width; ++k) result[k].intercept = entries[count + k];
  return result;
}

}  // namespace a2gd
