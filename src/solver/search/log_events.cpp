#include "search/log_events.hpp"

#include <array>

#include "support/error.hpp"

namespace a2gd {
namespace {

constexpr std::array<const char*, 4> kEventNames{"A2GDPropose", "A2GDMeasure", "A2GDMemPropose",
                                                 "A2GDMemMeasure"};
std::array<PetscLogEvent, kEventNames.size()> eventIds;
bool eventsRegistered = false;

PetscErrorCode forgetEvents() {
  eventsRegistered = false;
  return PETSC_SUCCESS;
}

}  // namespace

void LoggedEvent::registerAll() {
  if (eventsRegistered) return;
  for (std::size_t i = 0; i < kEventNames.size(); ++i) {
    A2GD_CALL(PetscLogEventRegister(kEventNames[i], TAO_CLASSID, &eventIds[i]));
  }
  A2GD_CALL(PetscRegisterFinalize(forgetEvents));
  eventsRegistered = true;
}

LoggedEvent::LoggedEvent(Event event, PetscObject owner)
    : event_(eventIds[static_cast<std::size_t>(event)]), owner_(owner) {
  A2GD_CALL(PetscLogEventBegin(event_, owner_, nullptr, nullptr, nullptr));
}

LoggedEvent::~LoggedEvent() {
  [[maybe_unused]] const PetscErrorCode ignored =
      PetscLogEventEnd(event_, owner_, nullptr, nullptr, nullptr);
}

}  // namespace a2gd
