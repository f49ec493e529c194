// A g that the application supplies.
#include <optional>

#include "support/checks.hpp"
#include "terms/term_choice.hpp"

namespace a2gd {
namespace {

struct ProxCallbacks {
  Tao tao = nullptr;
  TaoA2GDProxFn* prox = nullptr;
  TaoA2GDValueFn* value = nullptr;  ///< null for the indicator of a set
  void* context = nullptr;
  bool takesMetric = false;
};

/// What the solver and a prox callback tell each other beside its arguments.
struct ProxCall {
  ProxQuery query;  ///< empty between calls
  std::optional<double> error;
  bool mindsAccuracy = false;  ///< whether the callback has read a tolerance or reported an error
};

ProxCallbacks& callbacksOf(Tao tao) { return composedWith<ProxCallbacks>(tao, "a2gd::Prox"); }
ProxCall& proxCallOf(Tao tao) { return composedWith<ProxCall>(tao, "a2gd::ProxCall"); }

class UserTerm : public Term {
 public:
  explicit UserTerm(const ProxCallbacks& callbacks)
      : callbacks_(callbacks), call_(proxCallOf(callbacks.tao)) {}

  ProxResult prox(Vec w, const ProxQuery& query, Vec x) override {
    call_.query = query;
    call_.error.reset();
    const auto callBack = [&] {
      const PetscErrorCode code =
          callbacks_.prox(callbacks_.tao, w, query.step, x, callbacks_.context);
      call_.query = {};
      return code;
    };
    A2GD_CALL_BACK(callBack());
    // Or else a prox that returns its warm start would pass for exact, and fake convergence.
    return {value(x), call_.error.value_or(call_.mindsAccuracy ? query.tolerance : 0)};
  }

  double value(Vec x) override {
    if (isIndicator()) return 0;
    PetscReal result = 0;
    A2GD_CALL_BACK(callbacks_.value(callbacks_.tao, x, &result, callbacks_.context));
    return result >= PETSC_INFINITY ? kInfinity : result;
  }

  bool isIndicator() const override { return !callbacks_.value; }
  bool takesMetric() const override { return callbacks_.takesMetric; }
  bool isIterative() const override { return call_.mindsAccuracy; }

 private:
  ProxCallbacks callbacks_;
  ProxCall& call_;
};

std::unique_ptr<Term> makeUserTerm(const TermChoice& choice, Vec, Box&) {
  const ProxCallbacks& callbacks = callbacksOf(choice.tao());
  if (!callbacks.prox) throw Error("-tao_a2gd_prox user needs a call of TaoA2GDSetProx()");
  return std::make_unique<UserTerm>(callbacks);
}

}  // namespace

extern const TermKind kUserTerm{TAO_A2GD_PROX_USER, "user", makeUserTerm};

}  // namespace a2gd

PetscErrorCode TaoA2GDSetProx(Tao tao, TaoA2GDProxFn* prox, TaoA2GDValueFn* value, void* ctx) {
  using namespace a2gd;
  return chooseTerm(tao, __func__, prox ? kUserTerm : kNoTerm, [=](TermChoice&) {
    callbacksOf(tao) = {tao, prox, value, ctx};
    proxCallOf(tao) = {};
  });
}

PetscErrorCode TaoA2GDSetProxTakesMetric(Tao tao, PetscBool flag) {
  using namespace a2gd;
  return chooseTerm(tao, __func__, kUserTerm, [=](TermChoice&) {
    if (&TermChoice::of(tao).kind() != &kUserTerm) {
      throw Error("call TaoA2GDSetProx() first", PETSC_ERR_ARG_WRONGSTATE);
    }
    callbacksOf(tao).takesMetric = flag;
  });
}

PetscErrorCode TaoA2GDGetProxTolerance(Tao tao, PetscReal* tolerance) {
  using namespace a2gd;
  return onTao(tao, __func__, [=] {
    ProxCall& call = proxCallOf(tao);
    required(tolerance) = call.query.tolerance;
    call.mindsAccuracy = true;
  });
}

PetscErrorCode TaoA2GDSetProxError(Tao tao, PetscReal error) {
  using namespace a2gd;
  return onTao(tao, __func__, [=] {
    ProxCall& call = proxCallOf(tao);
    call.error = nonNegative(error, "the error of the prox");
    call.mindsAccuracy = true;
  });
}

PetscErrorCode TaoA2GDGetProxInverseMetric(Tao tao, Vec* diagonal) {
  using namespace a2gd;
  return onTao(tao, __func__, [=] { required(diagonal) = proxCallOf(tao).query.inverseMetric; });
}
