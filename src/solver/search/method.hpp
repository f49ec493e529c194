// An algorithm, as the solve loop sees it.
#pragma once

#include "search/search.hpp"
#include "support/option_reader.hpp"
#include "support/view.hpp"

namespace a2gd {

class Method {
 public:
  virtual ~Method() = default;

  virtual void readOptions(OptionReader& options) = 0;
  virtual void view(PetscViewer asciiViewer) const = 0;

  /// Whether it honours bounds and proximal terms.
  virtual bool handlesProx() const = 0;
  /// Says what it needs of the search.
  virtual void configure(Search::Setup&) {}

  /// Prepares for the first step. With Continuity::none it forgets everything.
  virtual void start(Search& search, Search::Continuity continuity) = 0;

  /// One iteration. If `mustCertify` is set, it ends on a point whose residual is certified.
  virtual void step(Search& search, bool mustCertify) = 0;

  /// Names all that decides which state it has; empty if a checkpoint keeps none of it.
  virtual std::string stateLayout(Search&) const { return {}; }
  /// When reading, it follows start(). A PC may differ on another number of ranks.
  virtual void persist(Archive&, Search&, bool /*hasSameRanks*/) {}
};

}  // namespace a2gd
