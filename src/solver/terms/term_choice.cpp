#include "terms/term_choice.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "support/checks.hpp"
#include "support/file_order.hpp"
#include "support/view.hpp"

namespace a2gd {
namespace {

Owned<Vec> loadLike(Vec model, const std::string& path) {
  Owned<PetscViewer> viewer;
  A2GD_CALL(PetscViewerCreate(commOf(model), viewer.out()));
  A2GD_CALL(PetscViewerSetType(viewer, PETSCVIEWERBINARY));
  // The options in a .info file would stay among the application's.
  A2GD_CALL(PetscViewerBinarySetSkipInfo(viewer, PETSC_TRUE));
  A2GD_CALL(PetscViewerFileSetMode(viewer, FILE_MODE_READ));
  A2GD_CALL(PetscViewerFileSetName(viewer, path.c_str()));
  const FileOrder order(model);
  A2GD_CALL(VecLoad(order.plain(), viewer));
  Owned<Vec> loaded = duplicate(model);
  order.giveTo(loaded);
  return loaded;
}

std::string optionOf(const TermParameter& parameter) {
  return concat("-tao_a2gd_prox_", parameter.name);
}

std::unique_ptr<Term> makeNoTerm(const TermChoice&, Vec, Box&) { return nullptr; }

void requireAFactor(const TermChoice& choice) {
  const TermParameter* missing = nullptr;
  for (const TermParameter* parameter : choice.kind().parameters) {
    if (!parameter || parameter->type != TermParameter::Type::factor) continue;
    if (choice.has(*parameter)) return;
    if (!missing) missing = parameter;
  }
  if (!missing) return;
  throw Error(concat("-tao_a2gd_prox ", choice.kind().name, " needs ", optionOf(*missing)));
}

}  // namespace

const TermKind kNoTerm{TAO_A2GD_PROX_NONE, "none", makeNoTerm};

bool TermKind::takes(const TermParameter* parameter) const {
  return std::find(parameters.begin(), parameters.end(), parameter) != parameters.end();
}

TermChoice& TermChoice::of(Tao tao) {
  auto& choice = composedWith<TermChoice>(tao, "a2gd::TermChoice");
  choice.tao_ = tao;
  return choice;
}

TermChoice TermChoice::withoutParameters(const TermKind& kind) const {
  TermChoice next;
  next.tao_ = tao_;
  next.kind_ = &kind;
  next.lower_ = lower_;
  next.upper_ = upper_;
  next.revision_ = revision_ + 1;
  return next;
}

void TermChoice::set(const TermParameter& parameter, double value) {
  const std::string name =
      concat("the ", parameter.name, " of the proximal term (", optionOf(parameter), ')');
  if (parameter.type == TermParameter::Type::factor) nonNegative(value, name.c_str());
  if (!std::isfinite(value)) {
    throw Error(concat(name, " must be finite, not ", value), PETSC_ERR_ARG_OUTOFRANGE);
  }
  if (parameter.type == TermParameter::Type::count) {
    countWithin(static_cast<PetscInt>(value), name.c_str(), 1);
  }
  values_[&parameter].number = value;
}

double TermChoice::number(const TermParameter& parameter, double otherwise) const {
  return has(parameter) ? values_.at(&parameter).number : otherwise;
}

PetscObject TermChoice::object(const TermParameter& parameter) const {
  return has(parameter) ? values_.at(&parameter).object.get() : nullptr;
}

std::vector<PetscObject> TermChoice::objects() const {
  std::vector<PetscObject> all;
  for (const auto& [parameter, argument] : values_) all.push_back(argument.object);
  return all;
}

Owned<Vec> TermChoice::vec(const TermParameter& parameter, Vec model) const {
  if (!has(parameter) || object(parameter)) {
    return Owned<Vec>::share(reinterpret_cast<Vec>(object(parameter)));
  }
  return loadLike(model, values_.at(&parameter).file);
}

/// The parameters of any kind whose options are given.
TermChoice TermChoice::readArguments(OptionReader& options) const {
  TermChoice given;
  std::set<const TermParameter*> seen{nullptr};
  for (const TermKind* kind : termKinds()) {
    for (const TermParameter* parameter : kind->parameters) {
      if (!seen.insert(parameter).second || parameter->type == TermParameter::Type::object)
        continue;
      const std::string option = optionOf(*parameter);
      const char *name = option.c_str(), *help = parameter->help, *page = "TaoA2GDGetProx";
      if (parameter->type == TermParameter::Type::vec) {
        const auto file = options.text(name, help, page);
        if (file && !file->empty()) given.values_[parameter].file = *file;
      } else if (parameter->type == TermParameter::Type::count) {
        const auto count = options.integer(name, help, page, number(*parameter));
        if (count) given.set(*parameter, static_cast<double>(*count));
      } else if (parameter->type == TermParameter::Type::flag) {
        const auto flag = options.flag(name, help, page, number(*parameter) != 0);
        if (flag) given.set(*parameter, *flag ? 1.0 : 0.0);
      } else if (const auto value = options.real(name, help, page, number(*parameter))) {
        given.set(*parameter, *value);
      }
    }
  }
  return given;
}

const TermKind& TermChoice::kindImpliedBy(const TermChoice& given) const {
  const TermKind* chosen = kind_;
  for (const TermKind* kind : termKinds()) {
    const bool extends =
        chosen == &kNoTerm || (chosen->impliedBy && kind->takes(chosen->impliedBy));
    if (extends && kind->impliedBy && given.has(*kind->impliedBy)) chosen = kind;
  }
  return *chosen;
}

void TermChoice::readOptions(OptionReader& options) {
  const std::vector<const TermKind*>& kinds = termKinds();
  std::vector<const char*> names(kinds.size());
  std::transform(kinds.begin(), kinds.end(), names.begin(), [](auto* kind) { return kind->name; });
  const auto index =
      options.choice("-tao_a2gd_prox", "The proximal term g", "TaoA2GDGetProx", names,
                     std::find(kinds.begin(), kinds.end(), kind_) - kinds.begin());
  TermChoice given = readArguments(options);
  const auto readBound = [&](const char* name, const char* help, double& bound) {
    const double value = options.real(name, help, "", bound).value_or(bound);
    if (std::isnan(value)) throw Error(concat(name, " is NaN"));
    bound = value;
  };
  readBound("-tao_a2gd_prox_lower", "Lower bound on every entry", lower_);
  readBound("-tao_a2gd_prox_upper", "Upper bound on every entry", upper_);
  if (!index && given.values_.empty()) return;

  const TermKind& kind = index ? *kinds[*index] : kindImpliedBy(given);
  replace(kind, [&](TermChoice& next) {
    for (const auto& [parameter, argument] : given.values_) {
      if (kind.takes(parameter)) continue;
      throw Error(concat("the proximal term '", kind.name, "' takes no ", parameter->name));
    }
    next.values_ = std::move(given.values_);
    for (const auto& [parameter, old] : values_) {
      if (&kind != kind_ && !kind.takes(parameter)) continue;
      next.values_.emplace(parameter,
                           Argument{old.number, Owned<PetscObject>::share(old.object), old.file});
    }
    requireAFactor(next);
  });
}

void TermChoice::view(PetscViewer viewer) const {
  std::string text = concat("proximal term: ", kind_->name);
  for (const TermParameter* parameter : kind_->parameters) {
    if (!parameter || !has(*parameter)) continue;
    text += object(*parameter) || parameter->type == TermParameter::Type::vec
                ? concat(", with ", parameter->name)
                : concat(", ", parameter->name, '=', number(*parameter));
  }
  if (lower_ > -Box::kHuge || upper_ < Box::kHuge) {
    text += concat(", box [", lower_, ", ", upper_, ']');
  }
  printLine(viewer, text);
}

Box TermChoice::makeBox(Vec x) const {
  Vec lowers = nullptr;
  Vec uppers = nullptr;
  A2GD_CALL(TaoGetVariableBounds(tao_, &lowers, &uppers));
  return {x, lower_, upper_, lowers, uppers};
}

std::unique_ptr<Term> TermChoice::makeTerm(Vec x, Box box) const {
  std::unique_ptr<Term> term = kind_->make(*this, x, box);
  if (!box.bindsAnything()) return term;
  if (!term) return makeBoxTerm(std::move(box));
  throw Error(concat("bounds cannot be combined with the proximal term '", kind_->name,
                     "'; give TaoA2GDSetProx() the prox of their sum"),
              PETSC_ERR_SUP);
}

}  // namespace a2gd

PetscErrorCode TaoA2GDGetProx(Tao tao, TaoA2GDProxType* type, PetscReal* lambda, Vec* weights) {
  using namespace a2gd;
  return onTao(tao, __func__, [&] {
    const TermChoice& choice = TermChoice::of(tao);
    if (type) *type = choice.kind().type;
    if (lambda) *lambda = choice.number(kLambda);
    if (weights) *weights = reinterpret_cast<Vec>(choice.object(kWeights));
  });
}
