// The nonconvex penalty lambda (|x|_1 - |x|_2).
#pragma once

#include "terms/proximal_term.hpp"

namespace a2gd {

class L12Term : public ProximalTerm {
 public:
  explicit L12Term(double lambda) : lambda_(lambda) {}

  double prox(Vec w, double step, Vec x) const override;
  double value(Vec x) const override;

 private:
  double lambda_;
};

}  // namespace a2gd
