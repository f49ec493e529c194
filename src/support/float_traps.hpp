// The solver computes with infinities and NaNs on purpose, to judge trial points. So it turns off
// the traps of -fp_trap for itself, and leaves them on for the application's code.
#pragma once

#include <cfenv>

namespace a2gd {

class QuietArithmetic {
 public:
  QuietArithmetic() : outer_(innermost()) {
    std::feholdexcept(&application_);
    if (!outer_) innermost() = this;
  }
  QuietArithmetic(const QuietArithmetic&) = delete;
  QuietArithmetic& operator=(const QuietArithmetic&) = delete;
  ~QuietArithmetic() {
    std::fesetenv(&application_);
    innermost() = outer_;
  }

  /// Returns call(), made with the application's traps.
  template <class Call>
  static auto inApplication(Call&& call) {
    struct Resume {
      ~Resume() {
        if (quiet) std::feholdexcept(&quiet->application_);
        innermost() = quiet;
      }
      QuietArithmetic* quiet;
    } const resume{innermost()};
    if (resume.quiet) std::fesetenv(&resume.quiet->application_);
    innermost() = nullptr;
    return call();
  }

 private:
  /// Null while the application runs.
  static QuietArithmetic*& innermost() {
    thread_local QuietArithmetic* current = nullptr;
    return current;
  }

  QuietArithmetic* outer_;
  std::fenv_t application_{};
};

}  // namespace a2gd

/// A2GD_CALL() for a call that may run the application's code.
#define A2GD_CALL_BACK(...) \
  A2GD_CALL(::a2gd::QuietArithmetic::inApplication([&] { return (__VA_ARGS__); }))
