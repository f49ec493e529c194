// Which g the application has chosen, by a setter or by options, and with what parameters.
#pragma once

#include <a2gd/a2gd.h>

#include <map>
#include <string>

#include "support/composed.hpp"
#include "support/on_tao.hpp"
#include "support/option_reader.hpp"
#include "terms/box.hpp"

namespace a2gd {

/// Its option is -tao_a2gd_prox_<name>.
struct TermParameter {
  enum class Type {
    factor,  ///< at least 0. A kind that takes factors needs one of them
    real,
    count,  ///< at least 1
    flag,   ///< 0 or 1
    vec,    ///< the option names a PETSc binary file
    object  ///< has no option
  };
  const char* name;
  Type type;
  const char* help;
};

inline constexpr TermParameter kLambda{"lambda", TermParameter::Type::factor,
                                       "Factor of the penalty"};
inline constexpr TermParameter kRidge{"ridge", TermParameter::Type::factor,
                                      "Factor of the elastic net's square"};
inline constexpr TermParameter kWeights{"weights", TermParameter::Type::vec,
                                        "PETSc binary Vec of the term's weights"};
inline constexpr TermParameter kMap{"matrix", TermParameter::Type::object, ""};
/// Is taken from x, or from the matrix times x. Only an adopted TaoTerm has one.
inline constexpr TermParameter kShift{"shift", TermParameter::Type::object, ""};

class TermChoice;

struct TermKind {
  TaoA2GDProxType type;
  const char* name;  ///< for -tao_a2gd_prox
  /// Returns null for g = 0. A term that honours bounds takes them out of `box`.
  std::unique_ptr<Term> (*make)(const TermChoice& choice, Vec x, Box& box);
  std::array<const TermParameter*, 6> parameters{};
  /// The option that selects this kind without -tao_a2gd_prox, if any.
  const TermParameter* impliedBy = nullptr;

  bool takes(const TermParameter* parameter) const;
};

extern const TermKind kNoTerm, kL1Term, kTotalVariationTerm;
const std::vector<const TermKind*>& termKinds();

/// Lives on the Tao as a composed object, and so outlasts a change of type.
class TermChoice {
 public:
  static TermChoice& of(Tao tao);

  Tao tao() const { return tao_; }
  const TermKind& kind() const { return *kind_; }

  /// Replaces g by one of this kind, whose parameters `describe` sets. If that throws, g stays.
  template <class Describe>
  void replace(const TermKind& kind, Describe&& describe) {
    TermChoice next = withoutParameters(kind);
    describe(next);
    *this = std::move(next);
  }

  void set(const TermParameter& parameter, double value);
  /// Keeps a reference to a Vec, Mat or IS. Null sets nothing.
  template <class Handle>
  void set(const TermParameter& parameter, Handle* object) {
    if (object) values_[&parameter].object = Owned<PetscObject>::share(asObject(object));
  }

  bool has(const TermParameter& parameter) const { return values_.count(&parameter) > 0; }
  double number(const TermParameter& parameter, double otherwise = 0) const;
  /// What set() was given, or null.
  PetscObject object(const TermParameter& parameter) const;
  /// The same, or else the option's file, read into the layout of `model`.
  Owned<Vec> vec(const TermParameter& parameter, Vec model) const;

  void readOptions(OptionReader& options);
  void view(PetscViewer viewer) const;

  /// The Tao's bounds joined with those of the options. Collective.
  Box makeBox(Vec x) const;
  /// g together with the box; null if that is 0. Collective.
  std::unique_ptr<Term> makeTerm(Vec x, Box box) const;

  /// Counts the changes of g, but for those inside its objects.
  std::int64_t revision() const { return revision_; }
  std::vector<PetscObject> objects() const;

  /// Identifies the TaoTerms that g was made from. Empty once anything else has replaced it.
  const std::vector<double>& adoptedFrom() const { return adoptedFrom_; }
  void markAdopted(std::vector<double> stamps) { adoptedFrom_ = std::move(stamps); }

 private:
  struct Argument {
    double number = 0;
    Owned<PetscObject> object;
    std::string file;  ///< read once the layout of x is known
  };

  TermChoice withoutParameters(const TermKind& kind) const;
  TermChoice readArguments(OptionReader& options) const;
  const TermKind& kindImpliedBy(const TermChoice& given) const;

  Tao tao_ = nullptr;
  const TermKind* kind_ = &kNoTerm;
  std::map<const TermParameter*, Argument> values_;
  double lower_ = -kInfinity;  ///< from options, on top of the Tao's own bounds
  double upper_ = kInfinity;
  std::int64_t revision_ = 0;
  std::vector<double> adoptedFrom_;
};

/// The body of a term's setter.
template <class Describe>
PetscErrorCode chooseTerm(Tao tao, const char* function, const TermKind& kind,
                          Describe&& describe) {
  return onTao(tao, function, [&] { TermChoice::of(tao).replace(kind, describe); });
}

}  // namespace a2gd
