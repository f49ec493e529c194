#include "geometry/pc_metric.hpp"

#include <algorithm>

#include "geometry/metric_matrix.hpp"
#include "problem/hessian.hpp"
#include "problem/problem_data.hpp"

namespace a2gd {
namespace {

void adoptOptionsOf(Tao tao, PC pc, const char* infix) {
  const char* prefix = nullptr;
  A2GD_CALL(TaoGetOptionsPrefix(tao, &prefix));
  A2GD_CALL(PCSetOptionsPrefix(pc, prefix));
  A2GD_CALL(PCAppendOptionsPrefix(pc, infix));
  PetscOptions database = nullptr;
  A2GD_CALL(PetscObjectGetOptions(asObject(tao), &database));
  A2GD_CALL(PetscObjectSetOptions(asObject(pc), database));
}

}  // namespace

Owned<PC> createPcFor(Tao tao, const char* infix) {
  Owned<PC> pc;
  A2GD_CALL(PCCreate(commOf(tao), pc.out()));
  A2GD_CALL(PetscObjectIncrementTabLevel(asObject(pc.get()), asObject(tao), 1));
  adoptOptionsOf(tao, pc, infix);
  return pc;
}

PcMetric::PcMetric(Tao tao) : tao_(tao), inverse_(createPcFor(tao, "tao_a2gd_"), true) {
  A2GD_CALL(PCSetType(pc(), PCNONE));
}

bool PcMetric::isIdentity() const { return hasType(pc(), PCNONE); }

bool PcMetric::hasNullSpace() const {
  Mat matrix = ProblemData::of(tao_).metric;
  if (!matrix) A2GD_CALL(TaoGetHessian(tao_, nullptr, &matrix, nullptr, nullptr));
  MatNullSpace nullSpace = nullptr;
  if (matrix) A2GD_CALL(MatGetNullSpace(matrix, &nullSpace));
  return nullSpace != nullptr;
}

void PcMetric::setFromOptions() {
  adoptOptionsOf(tao_, pc(), "tao_a2gd_");
  PetscOptions database = nullptr;
  const char* prefix = nullptr;
  PetscBool hasType = PETSC_FALSE;
  A2GD_CALL(PetscObjectGetOptions(asObject(pc()), &database));
  A2GD_CALL(PCGetOptionsPrefix(pc(), &prefix));
  A2GD_CALL(PetscOptionsHasName(database, prefix, "-pc_type", &hasType));
  hasTypeOption_ |= hasType == PETSC_TRUE;
  A2GD_CALL(PCSetFromOptions(pc()));
}

void PcMetric::beginSolve(Vec x) {
  hessianPoint_.reset();
  inverse_.contact() = {};
  matrix_ = Owned<Mat>::share(ProblemData::of(tao_).metric);
  followsHessian_ = !matrix_;
  if (followsHessian_) takeHessian(x);
}

void PcMetric::takeHessian(Vec x) {
  matrix_ = hessianAt(tao_, x);
  if (!matrix_) {
    throw Error(ProblemData::of(tao_).metric
                    ? "refreshing the metric needs a Hessian: call TaoSetHessian()"
                    : "the metric's PC needs a matrix: call TaoA2GDSetMetric() or TaoSetHessian()",
                PETSC_ERR_ARG_WRONGSTATE);
  }
  hessianPoint_ = copyOf(x);
  shift_ = 0;
}

void PcMetric::restoreHessian() {
  const double shift = shift_;
  takeHessian(hessianPoint_);
  while (shift_ < shift && regularise()) continue;
}

bool PcMetric::regularise() {
  shift_ = std::max(10 * shift_, 1e-3);
  Owned<Mat> safer = shift_ < 200 ? shifted(matrix_, shift_) : Owned<Mat>();
  if (!safer) return false;
  matrix_ = std::move(safer);
  return true;
}

void PcMetric::build(Vec x, Vec inverseDiagonal) {
  inverse_.take(matrix_, x);
  if (!inverseDiagonal) return;
  const Owned<Vec> ones = duplicate(x);
  A2GD_CALL(VecSet(ones, 1));
  if (!hasType(pc(), PCJACOBI)) {
    Vec diagonal = inverse_.diagonal();
    return A2GD_CALL(VecPointwiseDivide(inverseDiagonal, ones, diagonal ? diagonal : ones.get()));
  }
  inverse_.setUp();
  inverse_.applyPc(ones, inverseDiagonal);
}

void PcMetric::persist(Archive& archive, Vec model) {
  bool hasHessian = hessianPoint_ != nullptr;
  archive("has_hessian", hasHessian)("shift", shift_);
  if (!hasHessian) hessianPoint_.reset();
  if (hasHessian && !hessianPoint_) hessianPoint_ = duplicate(model);
  archive.vec("hessian_point", hessianPoint_);
  inverse_.contact().persist(archive);
}

}  // namespace a2gd
