// The solver's events for -log_view.
#pragma once

#include <petsclog.h>

namespace a2gd {

enum class Event { propose, measure, memoryPropose, memoryMeasure };

/// Times its own lifetime.
class LoggedEvent {
 public:
  LoggedEvent(Event event, PetscObject owner);
  LoggedEvent(const LoggedEvent&) = delete;
  LoggedEvent& operator=(const LoggedEvent&) = delete;
  ~LoggedEvent();

  /// Needs the Tao package to be initialised. Only the first call after PetscInitialize() acts.
  static void registerAll();

 private:
  PetscLogEvent event_;
  PetscObject owner_;
};

}  // namespace a2gd
