// A g that the application supplies.
#pragma once

#include <a2gd/a2gd.h>

#include <limits>

#include "support/error.hpp"
#include "terms/proximal_term.hpp"

namespace a2gd {

struct ProxCallbacks {
  TaoA2GDProxFn* prox = nullptr;
  TaoA2GDValueFn* value = nullptr;  ///< null for the indicator of a set
  void* context = nullptr;
};

class CallbackTerm : public ProximalTerm {
 public:
  CallbackTerm(Tao tao, const ProxCallbacks& callbacks) : tao_(tao), callbacks_(callbacks) {}

  double prox(Vec w, double step, Vec x) const override {
    A2GD_CALL(callbacks_.prox(tao_, w, step, x, callbacks_.context));
    return value(x);
  }

  double value(Vec x) const override {
    PetscReal result = 0;
    if (callbacks_.value) A2GD_CALL(callbacks_.value(tao_, x, &result, callbacks_.context));
    return result >= PETSC_INFINITY ? std::numeric_limits<double>::infinity() : result;
  }

  bool isIndicator() const override { return !callbacks_.value; }

 private:
  Tao tao_;
  ProxCallbacks callbacks_;
};

}  // namespace a2gd
