#include "probe.hpp"

#include <array>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

namespace a2gd {
namespace {

constexpr std::array kFields{"messages",
                             "message_bytes",
                             "all_reduces",
                             "other_collectives",
                             "collective_bytes",
                             "collective_messages",
                             "collective_message_bytes",
                             "start_memory",
                             "peak_memory",
                             "shared_memory"};
using Record = std::array<std::int64_t, kFields.size()>;

constexpr const char* kPeakResident = "VmHWM:";  // getrusage() would include the launcher's peak
constexpr const char* kSharedResident = "RssShmem:";

/// In bytes; 0 without Linux's /proc.
std::int64_t memoryInUse(const char* label) {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != label) continue;
  std::int64_t kibibytes = 0;
  status >> kibibytes;
  return 1024 * kibibytes;
}

void abortWith(const std::string& message) {
  std::cerr << "mpi_probe: " + message + '\n';
  PMPI_Abort(MPI_COMM_WORLD, 1);
}

int rankInWorld() {
  int rank = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

void writeRecords(const std::string& path, const std::vector<Record>& records) {
  std::ofstream out(path);
  const char* before = "[\n";
  for (const Record& record : records) {
    out << before;
    for (std::size_t i = 0; i < record.size(); ++i) {
      out << (i == 0 ? "{\"" : ", \"") << kFields[i] << "\": " << record[i];
    }
    before = "},\n";
  }
  out << "}\n]\n";
  out.close();
  if (!out) abortWith("cannot write " + path);
}

}  // namespace

Probe& Probe::instance() {
  static Probe probe;
  return probe;
}

void Probe::start() {
  startMemory_ = memoryInUse(kPeakResident);
  const char* text = std::getenv("A2GD_PROBE_LATENCY_US");
  if (!text) return;
  char* end = nullptr;
  const double microseconds = std::strtod(text, &end);
  if (*end == '\0' && microseconds >= 0 && std::isfinite(microseconds)) {
    latencySeconds_ = 1e-6 * microseconds;
  } else if (rankInWorld() == 0) {
    abortWith(std::string("A2GD_PROBE_LATENCY_US takes a number from 0, not '") + text + "'");
  }
}

void Probe::finish() const {
  const Record own{counts_.messages,
                   counts_.messageBytes,
                   counts_.allReduces,
                   counts_.otherCollectives,
                   counts_.collectiveBytes,
                   counts_.ofCollectives.messages,
                   counts_.ofCollectives.bytes,
                   startMemory_,
                   memoryInUse(kPeakResident),
                   memoryInUse(kSharedResident)};
  int ranks = 0;
  PMPI_Comm_size(MPI_COMM_WORLD, &ranks);
  std::vector<Record> records(rankInWorld() == 0 ? ranks : 0);
  PMPI_Gather(own.data(), own.size(), MPI_INT64_T, records.data(), own.size(), MPI_INT64_T, 0,
              MPI_COMM_WORLD);
  const char* path = std::getenv("A2GD_PROBE_OUTPUT");
  if (path && !records.empty()) writeRecords(path, records);
}

void Probe::control(int level) {
  if (level == 1) counts_ = {};
  if (level == 0 || level == 1) active_ = level == 1;
}

void Probe::send(std::int64_t bytes, int destination) {
  if (!active_ || destination == MPI_PROC_NULL) return;
  ++counts_.messages;
  counts_.messageBytes += bytes;
}

void Probe::collective(Collective kind, std::int64_t bytes, Cost cost, MPI_Comm comm) {
  int ranks = 0;
  PMPI_Comm_size(comm, &ranks);
  if (!active_ || ranks == 1) return;
  ++(kind == Collective::kAllReduce ? counts_.allReduces : counts_.otherCollectives);
  counts_.collectiveBytes += bytes;
  counts_.ofCollectives.messages += cost.messages;
  counts_.ofCollectives.bytes += cost.bytes;
  if (latencySeconds_ == 0) return;
  // A sleep would overshoot by tens of microseconds.
  const double end = PMPI_Wtime() + latencySeconds_;
  while (PMPI_Wtime() < end) continue;
}

void Probe::rememberSend(MPI_Request request, std::int64_t bytes, int destination) {
  persistentSends_[request] = {bytes, destination};
}

void Probe::startRequest(MPI_Request request) {
  const auto found = persistentSends_.find(request);
  if (found != persistentSends_.end()) send(found->second.bytes, found->second.destination);
}

void Probe::forgetRequest(MPI_Request request) { persistentSends_.erase(request); }

}  // namespace a2gd
