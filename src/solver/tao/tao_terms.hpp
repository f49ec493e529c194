// Takes the l1 norms that TaoAddTerm() has added out of the objective, and makes them g.
#pragma once

#include <vector>

#include "support/petsc_term_compat.hpp"

namespace a2gd {

/// While it lives, the Tao computes h alone. g stays with the Tao, as if a setter had been called.
class AdoptedTerms {
 public:
  /// Throws if the norms cannot be adopted. Collective.
  explicit AdoptedTerms(Tao tao) : tao_(tao) { adopt(); }
  AdoptedTerms(const AdoptedTerms&) = delete;
  AdoptedTerms& operator=(const AdoptedTerms&) = delete;
  ~AdoptedTerms() { giveBack(); }

  /// Lets the application see its whole objective during `call`, and change the terms.
  template <class Call>
  void lendTo(Call&& call) {
    if (norms_.empty()) return call();
    giveBack();
    call();
    adopt();
  }

 private:
  void adopt();
  void giveBack() noexcept;

  Tao tao_;
  std::vector<compat::Summand> norms_;  ///< masked by this object; each has its former mask
};

}  // namespace a2gd
