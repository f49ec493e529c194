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
};

}  // namespace a2gd
