// A g that the application supplies.
#include "terms/term_choice.hpp"

namespace a2gd {
namespace {

struct ProxCallbacks {
  Tao tao = nullptr;
  TaoA2GDProxFn* prox = nullptr;
  TaoA2GDValueFn* value = nullptr;  ///< null for the indicator of a set
  void* context = nullptr;
};

ProxCallbacks& callbacksOf(Tao tao) { return composedWith<ProxCallbacks>(tao, "a2gd::Prox"); }

class UserTerm : public Term {
 public:
  explicit UserTerm(const ProxCallbacks& callbacks) : callbacks_(callbacks) {}

  ProxResult prox(Vec w, const ProxQuery& query, Vec x) override {
    A2GD_CALL_BACK(callbacks_.prox(callbacks_.tao, w, query.step, x, callbacks_.context));
    return {value(x)};
  }

  double value(Vec x) override {
    if (isIndicator()) return 0;
    PetscReal result = 0;
    A2GD_CALL_BACK(callbacks_.value(callbacks_.tao, x, &result, callbacks_.context));
    return result >= PETSC_INFINITY ? kInfinity : result;
  }

  bool isIndicator() const override { return !callbacks_.value; }

 private:
  ProxCallbacks callbacks_;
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
  });
}
