// How much memory a job may use, so that work that cannot fit is refused before it starts.
#pragma once

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <limits>
#include <string>

#include "support/collective.hpp"

namespace a2gd {

/// The ranks of a communicator that share this rank's memory.
class NodeRanks {
 public:
  explicit NodeRanks(MPI_Comm comm) {
    checkMpi(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node_));
  }
  NodeRanks(const NodeRanks&) = delete;
  NodeRanks& operator=(const NodeRanks&) = delete;
  ~NodeRanks() { MPI_Comm_free(&node_); }
  operator MPI_Comm() const { return node_; }

 private:
  MPI_Comm node_ = MPI_COMM_NULL;
};

/// "1.5 GB"
inline std::string inBytes(double bytes) {
  constexpr std::array<const char*, 7> kUnits{"bytes", "kB", "MB", "GB", "TB", "PB", "EB"};
  std::size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < kUnits.size(); ++unit) bytes /= 1000;
  return concat(std::setprecision(3), bytes, ' ', kUnits[unit]);
}

/// The least limit of this process's Linux control groups, by which containers and Slurm confine
/// it.
inline double memoryOfControlGroup() {
  double least = std::numeric_limits<double>::infinity();
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.rfind("0::", 0) == 0;
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    std::filesystem::path group = line.substr(line.find(':', line.find(':') + 1) + 1);
    for (bool more = true; more; group = group.parent_path()) {
      std::ifstream file(unified
                             ? "/sys/fs/cgroup" + group.string() + "/memory.max"
                             : "/sys/fs/cgroup/memory" + group.string() + "/memory.limit_in_bytes");
      if (double limit = 0; file >> limit) least = std::min(least, limit);
      more = group.has_relative_path();
    }
  }
  return least;
}

/// What the ranks on this node may use together, in bytes. Swap space does not count.
inline double memoryOfNode() {
  const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return std::min(installed, memoryOfControlGroup());
}

/// What `ulimit -v` and `ulimit -d` allow this process, in bytes.
inline double memoryOfProcess() {
  double least = std::numeric_limits<double>::infinity();
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) continue;
    least = std::min(least, static_cast<double>(limit.rlim_cur));
  }
  return least;
}

/// What this process has written to, in bytes; 0 where the system does not tell.
inline double memoryInUse() {
  double pages = 0, resident = 0, fromFiles = 0;
  std::ifstream("/proc/self/statm") >> pages >> resident >> fromFiles;
  return (resident - fromFiles) * static_cast<double>(sysconf(_SC_PAGESIZE));
}

/// The most that this process has held, in bytes.
inline double peakMemoryInUse() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) * 1024;
}

/// Throws on every rank if `bytes`, a low estimate of what `work` needs on this rank, cannot fit.
/// `remedy` says what would help. Collective.
inline void requireMemory(MPI_Comm comm, double bytes, const std::string& work,
                          const std::string& remedy) {
  // Spares small runs the new communicator.
  constexpr double kAlwaysFits = 1e8;
  const double total = allReduce(comm, bytes);
  if (total < kAlwaysFits) return;
  const double onNode = allReduce(NodeRanks(comm), bytes);
  collectively(comm, [&] {
    const auto require = [&](double needed, double limit, const char* where, const char* has) {
      if (needed <= limit) return;
      const std::string part =
          needed < total ? concat(", ", inBytes(needed), " of it ", where) : "";
      throw Error(concat("out of memory: ", work, " needs at least ", inBytes(total), part,
                         ", but ", has, ' ', inBytes(limit), "; ", remedy),
                  PETSC_ERR_MEM);
    };
    require(onNode, memoryOfNode(), "on one node", "the job's memory on this node is");
    require(bytes, memoryOfProcess(), "on one rank", "ulimit allows a process");
  });
}

}  // namespace a2gd
