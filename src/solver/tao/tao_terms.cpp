#include "tao/tao_terms.hpp"

#include <petsc/private/taoimpl.h>

#include <algorithm>

#include "terms/groups.hpp"

namespace a2gd {
namespace {

using compat::Summand;

std::vector<Summand> l1NormsOf(Tao tao) {
  std::vector<Summand> norms;
  for (const Summand& summand : compat::summandsOf(tao)) {
    const int masked = summand.mask & Summand::kValueAndGradient;
    if (summand.kind != Summand::Kind::exactL1 || masked == Summand::kValueAndGradient) continue;
    if (masked != 0) {
      throw Error(
          "an l1 TaoTerm cannot become the proximal term with only its objective or only its "
          "gradient masked",
          PETSC_ERR_SUP);
    }
    if (!(summand.scale >= 0)) {
      throw Error(concat("an l1 TaoTerm with the scale ", summand.scale,
                         " is not convex, and cannot become the proximal term"),
                  PETSC_ERR_SUP);
    }
    norms.push_back(summand);
  }
  return norms;
}

std::vector<double> stampsOf(const std::vector<Summand>& norms) {
  std::vector<double> stamps;
  for (const Summand& norm : norms) {
    stamps.push_back(norm.scale);
    for (PetscObject object : {asObject(norm.map), asObject(norm.parameters)}) {
      stamps.push_back(object ? static_cast<double>(object->id) : -1);
      stamps.push_back(object ? static_cast<double>(object->state) : -1);
    }
  }
  return stamps;
}

/// Several norms are one, of their maps set on top of one another.
void describeStack(const std::vector<Summand>& norms, Vec x, TermChoice& choice) {
  Owned<Mat> identity, stack;
  A2GD_CALL(MatCreateConstantDiagonal(commOf(x), localSize(x), localSize(x), globalSize(x),
                                      globalSize(x), 1, identity.out()));
  std::vector<Mat> maps(norms.size());
  std::transform(norms.begin(), norms.end(), maps.begin(),
                 [&](const Summand& norm) { return norm.map ? norm.map : identity.get(); });
  A2GD_CALL(MatCreateNest(commOf(x), static_cast<PetscInt>(maps.size()), nullptr, 1, nullptr,
                          maps.data(), stack.out()));
  Owned<Vec> weights;
  A2GD_CALL(MatCreateVecs(stack, nullptr, weights.out()));
  const Owned<Vec> shift = duplicate(weights);
  {
    const WriteArray weightOf(weights), shiftOf(shift);
    PetscInt row = 0;
    for (std::size_t k = 0; k < norms.size(); ++k) {
      PetscInt rows = 0;
      A2GD_CALL(MatGetLocalSize(maps[k], &rows, nullptr));
      const ReadArray given(norms[k].parameters);
      for (PetscInt i = 0; i < rows; ++i, ++row) {
        weightOf[row] = norms[k].scale;
        shiftOf[row] = i < given.size() ? given[i] : 0;
      }
    }
  }
  choice.set(kLambda, 1.0);
  choice.set(kMap, stack.get());
  choice.set(kWeights, weights.get());
  choice.set(kShift, shift.get());
}

void chooseNorms(const std::vector<Summand>& norms, Vec x, TermChoice& choice) {
  if (norms.empty()) return choice.replace(kNoTerm, [](TermChoice&) {});
  const Summand& first = norms.front();
  const bool isSeparable = norms.size() == 1 && !first.map;
  choice.replace(isSeparable ? kL1Term : kTotalVariationTerm, [&](TermChoice& next) {
    if (!isSeparable) setGroups(next, 1);
    if (norms.size() > 1) return describeStack(norms, x, next);
    next.set(kLambda, first.scale);
    next.set(kMap, first.map);
    next.set(kShift, first.parameters);
  });
}

}  // namespace

void AdoptedTerms::adopt() {
  std::vector<Summand> norms = l1NormsOf(tao_);
  TermChoice& choice = TermChoice::of(tao_);
  const bool isAdopted = !choice.adoptedFrom().empty();
  if (norms.empty() && !isAdopted) return;
  if (!isAdopted && &choice.kind() != &kNoTerm) {
    throw Error(
        concat("an l1 TaoTerm cannot be combined with the proximal term '", choice.kind().name,
               "'; drop one, or smooth the TaoTerm with TaoTermL1SetEpsilon()"),
        PETSC_ERR_SUP);
  }
  std::vector<double> stamps = stampsOf(norms);
  if (stamps != choice.adoptedFrom()) {
    chooseNorms(norms, tao_->solution, choice);
    choice.markAdopted(std::move(stamps));
  }
  norms_ = std::move(norms);
  for (const Summand& norm : norms_) A2GD_CALL(compat::setMask(tao_, norm, Summand::kEverything));
}

void AdoptedTerms::giveBack() noexcept {
  for (const Summand& norm : norms_) static_cast<void>(compat::setMask(tao_, norm, norm.mask));
  norms_.clear();
}

}  // namespace a2gd
