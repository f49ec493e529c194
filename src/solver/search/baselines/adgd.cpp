// ad-GD, the paper's method without momentum (Appendix A): x+ = x - g / L, L+ = |g+ - g|^2 / (2 D)
// for the Bregman divergence D. If the perturbation turns positive, the step is repeated with 3 L+.
#include "search/baselines/baselines.hpp"
#include "search/baselines/descent_method.hpp"

namespace a2gd {
namespace {

class AdGd : public DescentMethod {
 public:
  void readOptions(OptionReader& options) override {
    const auto read = [&options](const char* name, const char* help, bool& value) {
      value = options.flag(name, help, "", value).value_or(value);
    };
    read("-tao_adgd_search_every_step", "Search whenever b1 > 0, not only when p > 0",
         options_.searchesEveryStep);
    read("-tao_adgd_nesterov", "Use Nesterov's criterion for b1", options_.usesNesterovCriterion);
    read("-tao_adgd_bb", "Use the Barzilai-Borwein estimate of L", options_.usesBarzilaiBorwein);
  }

  void view(PetscViewer asciiViewer) const override {
    printLine(asciiViewer, "line search: when ", options_.searchesEveryStep ? "b1" : "p", " > 0",
              options_.usesNesterovCriterion ? ", by Nesterov's criterion" : "");
    printLine(asciiViewer, "estimate of L: ",
              options_.usesBarzilaiBorwein ? "Barzilai-Borwein" : "Bregman divergence");
  }

 private:
  std::unique_ptr<StepLengthRule> makeRule(double lipschitz) const override {
    return std::make_unique<AdGdRule>(lipschitz, options_);
  }

  AdGdRule::Options options_;
};

}  // namespace

std::unique_ptr<Method> makeAdGd(Tao) { return std::make_unique<AdGd>(); }

}  // namespace a2gd
