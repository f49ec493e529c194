#include "cli/stop_signals.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <ctime>

#include "cli/commands.hpp"
#include "io/atomic_file.hpp"
#include "support/collective.hpp"
#include "support/owned.hpp"

namespace a2gd {
namespace {

constexpr std::array<int, 3> kStopSignals{SIGINT, SIGTERM, SIGUSR1};

/// `timeout` signals a process and then its group, which is one request and not two.
constexpr double kSameInterruptSeconds = 0.01;
constexpr double kPollSeconds = 0.2;

volatile sig_atomic_t stopFlag = 0;
volatile sig_atomic_t stopIsDeferred = 0;
volatile sig_atomic_t speaksOfStop = 0;

const char* signalName(int number) {
  return number == SIGINT ? "SIGINT" : number == SIGTERM ? "SIGTERM" : "SIGUSR1";
}

void sayInHandler(std::initializer_list<const char*> parts) {
  for (const char* part : parts) {
    if (!speaksOfStop || write(STDERR_FILENO, part, std::strlen(part)) < 0) return;
  }
}

bool isSecondInterrupt() {
  static double first = 0;
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const double now = static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  if (first > 0) return now - first > kSameInterruptSeconds;
  first = now;
  sayInHandler({"\na2gd: stopping to save the results; press Ctrl-C again to quit at once\n"});
  return false;
}

void onStopSignal(int number) {
  if (!stopIsDeferred) {
    AtomicFile::removeUnfinished();
    sayInHandler({"a2gd: stopped by ", signalName(number), " before there was a result to save\n"});
    _exit(kExitNotConverged);
  }
  const int savedErrno = errno;
  if (stopFlag == 0) stopFlag = number;
  if (number == SIGINT && isSecondInterrupt()) {
    AtomicFile::removeUnfinished();
    std::signal(SIGINT, SIG_DFL);
    std::raise(SIGINT);
  }
  errno = savedErrno;
}

}  // namespace

void handleStopSignals(bool speaks) {
  speaksOfStop = speaks;
  struct sigaction action {};
  action.sa_handler = onStopSignal;
  action.sa_flags = SA_RESTART;
  sigemptyset(&action.sa_mask);
  for (const int number : kStopSignals) sigaddset(&action.sa_mask, number);
  for (const int number : kStopSignals) sigaction(number, &action, nullptr);
}

const volatile sig_atomic_t* deferStopSignals() {
  stopIsDeferred = 1;
  return &stopFlag;
}

const char* receivedStopSignal(MPI_Comm comm) {
  const int number = allReduce<int>(comm, stopFlag, MPI_MAX);
  return number == 0 ? nullptr : signalName(number);
}

StopPoll::StopPoll(Tao tao, const volatile sig_atomic_t* flag)
    : flag_(flag), lastTime_(MPI_Wtime()) {
  A2GD_CALL(compat::addMonitor(tao, monitor, this));
}

PetscErrorCode StopPoll::monitor(Tao tao, void* poll) {
  return guard(commOf(tao), __func__, [&] { static_cast<StopPoll*>(poll)->confer(tao); });
}

void StopPoll::confer(Tao tao) {
  constexpr double kFastestGrowth = 8;
  if (++waited_ < period_) return;
  const double now = MPI_Wtime();
  std::array<double, 2> news{static_cast<double>(*flag_), now - std::exchange(lastTime_, now)};
  // Replicas of a Tao must all stop in the same iteration, so no clock may pace them.
  if (sizeOf(commOf(tao)) > 1) {
    allReduceInPlace(commOf(tao), news.data(), news.size(), MPI_MAX);
    period_ = waited_ * std::min(kFastestGrowth, kPollSeconds / std::max(news[1], 1e-9));
  }
  waited_ = 0;
  if (news[0] != 0) A2GD_CALL(TaoSetConvergedReason(tao, TAO_DIVERGED_USER));
}

}  // namespace a2gd
