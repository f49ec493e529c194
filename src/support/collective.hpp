// Small MPI helpers, and the way an error on one rank reaches all of them.
#pragma once

#include <cstdint>
#include <string>
#include <type_traits>

#include "support/error.hpp"

namespace a2gd {

inline int rankOf(MPI_Comm comm) {
  int rank = 0;
  checkMpi(MPI_Comm_rank(comm, &rank));
  return rank;
}

inline int sizeOf(MPI_Comm comm) {
  int size = 0;
  checkMpi(MPI_Comm_size(comm, &size));
  return size;
}

template <class T>
MPI_Datatype mpiType() {
  if constexpr (std::is_same_v<T, double>) {
    return MPI_DOUBLE;
  } else {
    static_assert(std::is_integral_v<T> && std::is_signed_v<T> && sizeof(T) >= 4);
    return sizeof(T) == 4 ? MPI_INT32_T : MPI_INT64_T;
  }
}

template <class T>
void allReduceInPlace(MPI_Comm comm, T* values, int count, MPI_Op op = MPI_SUM) {
  checkMpi(MPI_Allreduce(MPI_IN_PLACE, values, count, mpiType<T>(), op, comm));
}

template <class T>
T allReduce(MPI_Comm comm, T value, MPI_Op op = MPI_SUM) {
  allReduceInPlace(comm, &value, 1, op);
  return value;
}

inline void broadcast(MPI_Comm comm, std::string& text, int root) {
  auto length = static_cast<std::int64_t>(text.size());
  checkMpi(MPI_Bcast(&length, 1, MPI_INT64_T, root, comm));
  text.resize(static_cast<std::size_t>(length));
  checkMpi(MPI_Bcast(text.data(), static_cast<int>(length), MPI_CHAR, root, comm));
}

/// Runs local work, which must not communicate. If it throws an Error on any rank, every rank
/// throws a Failure with the message of the lowest such rank.
template <class Failure = Error, class Work>
void collectively(MPI_Comm comm, Work&& work) {
  const int nobody = sizeOf(comm);
  int failedRank = nobody;
  std::string message;
  try {
    work();
  } catch (const Error& error) {
    failedRank = rankOf(comm);
    message = error.what();
  }
  failedRank = allReduce(comm, failedRank, MPI_MIN);
  if (failedRank == nobody) return;
  broadcast(comm, message, failedRank);
  throw Failure(message);
}

/// collectively() for work that rank 0 does alone.
template <class Work>
void onRoot(MPI_Comm comm, Work&& work) {
  collectively(comm, [&] {
    if (rankOf(comm) == 0) work();
  });
}

}  // namespace a2gd
