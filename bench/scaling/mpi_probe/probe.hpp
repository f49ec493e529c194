// Counts what one rank sends, and delays its collectives. Preload it into a program that calls MPI
// from one thread:
//
//   A2GD_PROBE_OUTPUT=FILE     at MPI_Finalize, rank 0 writes JSON with one entry for each rank
//   A2GD_PROBE_LATENCY_US=T    each collective takes T microseconds longer
//
// MPI_Pcontrol(1) starts the counts afresh, and MPI_Pcontrol(0) stops counting and delaying.
//
// An entry has these keys:
//
//   messages, message_bytes           point-to-point sends, persistent ones included
//   all_reduces, other_collectives    calls, blocking or not, on more than one rank
//   collective_bytes                  what the rank puts into them
//   collective_messages, collective_message_bytes    what MPI makes of them; see cost.hpp
//   start_memory, peak_memory         peak resident bytes after MPI_Init, and over the process
//   shared_memory                     resident bytes at the end that the node's ranks share
#pragma once

#include <mpi.h>

#include <cstdint>
#include <unordered_map>

#include "cost.hpp"

namespace a2gd {

class Probe {
 public:
  enum class Collective { kAllReduce, kOther };

  static Probe& instance();

  /// Just after MPI starts, and just before it ends.
  void start();
  void finish() const;

  void control(int level);

  void send(std::int64_t bytes, int destination);

  /// Waits for the set latency. `bytes` is what this rank puts in. A communicator of one rank needs
  /// no network, and does not count.
  void collective(Collective kind, std::int64_t bytes, Cost cost, MPI_Comm comm);

  /// A persistent request is a message each time it is started.
  void rememberSend(MPI_Request request, std::int64_t bytes, int destination);
  void startRequest(MPI_Request request);
  void forgetRequest(MPI_Request request);

 private:
  struct Counts {
    std::int64_t messages = 0;
    std::int64_t messageBytes = 0;
    std::int64_t allReduces = 0;
    std::int64_t otherCollectives = 0;
    std::int64_t collectiveBytes = 0;
    Cost ofCollectives;
  };
  struct Send {
    std::int64_t bytes;
    int destination;
  };

  bool active_ = true;
  double latencySeconds_ = 0;
  std::int64_t startMemory_ = 0;
  Counts counts_;
  std::unordered_map<MPI_Request, Send> persistentSends_;
};

}  // namespace a2gd
