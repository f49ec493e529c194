// The kinds of term. Each is defined in a file of its own.
#include "terms/term_choice.hpp"

// A declaration and its address, so that a kind takes one line here.
#define A2GD_TERM(kind)         \
  [] {                          \
    extern const TermKind kind; \
    return &(kind);             \
  }()

namespace a2gd {

const std::vector<const TermKind*>& termKinds() {
  static const std::vector<const TermKind*> kinds{
      &kNoTerm,                        //
      A2GD_TERM(kL1Term),              //
      A2GD_TERM(kElasticNetTerm),      //
      A2GD_TERM(kL12Term),             //
      A2GD_TERM(kGroupLassoTerm),      //
      A2GD_TERM(kSumTerm),             //
      A2GD_TERM(kL1BallTerm),          //
      A2GD_TERM(kL2BallTerm),          //
      A2GD_TERM(kTotalVariationTerm),  //
      A2GD_TERM(kUserTerm),            //
  };
  return kinds;
}

}  // namespace a2gd
