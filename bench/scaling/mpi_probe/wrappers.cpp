// The MPI calls through which PETSc, hypre and a2gd send data with their default options.
// One-sided calls, neighbourhood collectives and MPI 4's large counts are not seen.
#include <numeric>

#include "probe.hpp"

namespace {

using a2gd::Cost;
using a2gd::Probe;

Probe& probe() { return Probe::instance(); }

std::int64_t bytesOf(std::int64_t count, MPI_Datatype type) {
  int size = 0;
  if (count > 0) PMPI_Type_size(type, &size);
  return count * size;
}

/// With MPI_IN_PLACE, the count and the type mean nothing.
std::int64_t bytesOf(const void* buffer, std::int64_t count, MPI_Datatype type) {
  return buffer == MPI_IN_PLACE ? 0 : bytesOf(count, type);
}

int ranksOf(MPI_Comm comm) {
  int ranks = 0;
  PMPI_Comm_size(comm, &ranks);
  return ranks;
}

int rankIn(MPI_Comm comm) {
  int rank = 0;
  PMPI_Comm_rank(comm, &rank);
  return rank;
}

bool isRoot(int root, MPI_Comm comm) { return rankIn(comm) == root; }

std::int64_t totalOf(const int* counts, MPI_Comm comm) {
  return std::accumulate(counts, counts + ranksOf(comm), std::int64_t{0});
}

Cost whole(std::int64_t bytes, MPI_Comm comm) { return a2gd::costOfWhole(bytes, ranksOf(comm)); }

Cost pieces(std::int64_t bytes, MPI_Comm comm) { return a2gd::costOfPieces(bytes, ranksOf(comm)); }

/// The root of a gather or a scatter has `bytes` in all; another rank has its piece.
Cost rooted(std::int64_t bytes, int root, MPI_Comm comm) {
  return isRoot(root, comm) ? pieces(bytes, comm) : Cost{1, bytes};
}

/// Each piece for another rank is a message, unless it is empty.
Cost direct(const int* counts, MPI_Datatype type, MPI_Comm comm) {
  Cost cost;
  for (int to = 0, ranks = ranksOf(comm), self = rankIn(comm); to < ranks; ++to) {
    if (to == self || counts[to] == 0) continue;
    ++cost.messages;
    cost.bytes += bytesOf(counts[to], type);
  }
  return cost;
}

}  // namespace

// The names of the parameters differ from one MPI's header to the next.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name, bugprone-macro-parentheses)

#define EXPAND(...) __VA_ARGS__

/// Defines MPI_<blocking> and MPI_<nonblocking>, which run `record` and then the real call.
#define WRAP(blocking, nonblocking, parameters, arguments, record) \
  int MPI_##blocking parameters {                                  \
    record;                                                        \
    return PMPI_##blocking arguments;                              \
  }                                                                \
  int MPI_##nonblocking(EXPAND parameters, MPI_Request* request) { \
    record;                                                        \
    return PMPI_##nonblocking(EXPAND arguments, request);          \
  }

#define WRAP_SEND(blocking, nonblocking)                                               \
  WRAP(blocking, nonblocking,                                                          \
       (const void* in, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm), \
       (in, count, type, to, tag, comm), probe().send(bytesOf(count, type), to))

#define WRAP_COLLECTIVE(blocking, nonblocking, parameters, arguments, bytes, cost) \
  WRAP(blocking, nonblocking, parameters, arguments,                               \
       probe().collective(Probe::Collective::kOther, bytes, cost, comm))

#define WRAP_REDUCTION(blocking, nonblocking, kind, copies, costOf)                         \
  WRAP(blocking, nonblocking,                                                               \
       (const void* in, void* out, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm), \
       (in, out, count, type, op, comm),                                                    \
       probe().collective(Probe::Collective::kind, bytesOf(count, type) * (copies),         \
                          costOf(bytesOf(count, type) * (copies), comm), comm))

extern "C" {

int MPI_Init(int* argc, char*** argv) {
  const int status = PMPI_Init(argc, argv);
  probe().start();
  return status;
}

int MPI_Init_thread(int* argc, char*** argv, int required, int* provided) {
  const int status = PMPI_Init_thread(argc, argv, required, provided);
  probe().start();
  return status;
}

int MPI_Finalize() {
  probe().finish();
  return PMPI_Finalize();
}

int MPI_Pcontrol(const int level, ...) {
  probe().control(level);
  return MPI_SUCCESS;
}

int MPI_Send_init(const void* in, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm,
                  MPI_Request* request) {
  const int status = PMPI_Send_init(in, count, type, to, tag, comm, request);
  if (status == MPI_SUCCESS) probe().rememberSend(*request, bytesOf(count, type), to);
  return status;
}

int MPI_Start(MPI_Request* request) {
  probe().startRequest(*request);
  return PMPI_Start(request);
}

int MPI_Startall(int count, MPI_Request* requests) {
  for (int i = 0; i < count; ++i) probe().startRequest(requests[i]);
  return PMPI_Startall(count, requests);
}

int MPI_Request_free(MPI_Request* request) {
  probe().forgetRequest(*request);
  return PMPI_Request_free(request);
}

int MPI_Sendrecv(const void* in, int count, MPI_Datatype type, int to, int tag, void* out,
                 int outCount, MPI_Datatype outType, int from, int outTag, MPI_Comm comm,
                 MPI_Status* status) {
  probe().send(bytesOf(count, type), to);
  return PMPI_Sendrecv(in, count, type, to, tag, out, outCount, outType, from, outTag, comm,
                       status);
}

int MPI_Sendrecv_replace(void* data, int count, MPI_Datatype type, int to, int tag, int from,
                         int outTag, MPI_Comm comm, MPI_Status* status) {
  probe().send(bytesOf(count, type), to);
  return PMPI_Sendrecv_replace(data, count, type, to, tag, from, outTag, comm, status);
}

// clang-format off
WRAP_SEND(Send, Isend)
WRAP_SEND(Ssend, Issend)
WRAP_SEND(Rsend, Irsend)

WRAP_REDUCTION(Allreduce, Iallreduce, kAllReduce, 1, whole)
WRAP_REDUCTION(Scan, Iscan, kOther, 1, whole)
WRAP_REDUCTION(Exscan, Iexscan, kOther, 1, whole)
WRAP_REDUCTION(Reduce_scatter_block, Ireduce_scatter_block, kOther, ranksOf(comm), pieces)

WRAP_COLLECTIVE(Barrier, Ibarrier, (MPI_Comm comm), (comm), 0, whole(0, comm))
WRAP_COLLECTIVE(Bcast, Ibcast,
    (void* data, int count, MPI_Datatype type, int root, MPI_Comm comm),
    (data, count, type, root, comm),
    isRoot(root, comm) ? bytesOf(count, type) : 0,
    whole(bytesOf(count, type), comm))
WRAP_COLLECTIVE(Reduce, Ireduce,
    (const void* in, void* out, int count, MPI_Datatype type, MPI_Op op, int root, MPI_Comm comm),
    (in, out, count, type, op, root, comm),
    bytesOf(count, type),
    whole(bytesOf(count, type), comm))
WRAP_COLLECTIVE(Reduce_scatter, Ireduce_scatter,
    (const void* in, void* out, const int* counts, MPI_Datatype type, MPI_Op op, MPI_Comm comm),
    (in, out, counts, type, op, comm),
    bytesOf(totalOf(counts, comm), type),
    pieces(bytesOf(totalOf(counts, comm), type), comm))
WRAP_COLLECTIVE(Gather, Igather,
    (const void* in, int count, MPI_Datatype type, void* out, int outCount, MPI_Datatype outType,
     int root, MPI_Comm comm),
    (in, count, type, out, outCount, outType, root, comm),
    bytesOf(in, count, type),
    rooted(isRoot(root, comm) ? bytesOf(outCount, outType) * ranksOf(comm) : bytesOf(count, type),
           root, comm))
WRAP_COLLECTIVE(Gatherv, Igatherv,
    (const void* in, int count, MPI_Datatype type, void* out, const int* outCounts,
     const int* outOffsets, MPI_Datatype outType, int root, MPI_Comm comm),
    (in, count, type, out, outCounts, outOffsets, outType, root, comm),
    bytesOf(in, count, type),
    rooted(isRoot(root, comm) ? bytesOf(totalOf(outCounts, comm), outType) : bytesOf(count, type),
           root, comm))
WRAP_COLLECTIVE(Allgather, Iallgather,
    (const void* in, int count, MPI_Datatype type, void* out, int outCount, MPI_Datatype outType,
     MPI_Comm comm),
    (in, count, type, out, outCount, outType, comm),
    bytesOf(outCount, outType),
    pieces(bytesOf(outCount, outType) * ranksOf(comm), comm))
WRAP_COLLECTIVE(Allgatherv, Iallgatherv,
    (const void* in, int count, MPI_Datatype type, void* out, const int* outCounts,
     const int* outOffsets, MPI_Datatype outType, MPI_Comm comm),
    (in, count, type, out, outCounts, outOffsets, outType, comm),
    bytesOf(in, count, type),
    pieces(bytesOf(totalOf(outCounts, comm), outType), comm))
WRAP_COLLECTIVE(Scatter, Iscatter,
    (const void* in, int count, MPI_Datatype type, void* out, int outCount, MPI_Datatype outType,
     int root, MPI_Comm comm),
    (in, count, type, out, outCount, outType, root, comm),
    isRoot(root, comm) ? bytesOf(count, type) * ranksOf(comm) : 0,
    rooted(isRoot(root, comm) ? bytesOf(count, type) * ranksOf(comm) : bytesOf(outCount, outType),
           root, comm))
WRAP_COLLECTIVE(Scatterv, Iscatterv,
    (const void* in, const int* counts, const int* offsets, MPI_Datatype type, void* out,
     int outCount, MPI_Datatype outType, int root, MPI_Comm comm),
    (in, counts, offsets, type, out, outCount, outType, root, comm),
    isRoot(root, comm) ? bytesOf(totalOf(counts, comm), type) : 0,
    rooted(isRoot(root, comm) ? bytesOf(totalOf(counts, comm), type) : bytesOf(outCount, outType),
           root, comm))
WRAP_COLLECTIVE(Alltoall, Ialltoall,
    (const void* in, int count, MPI_Datatype type, void* out, int outCount, MPI_Datatype outType,
     MPI_Comm comm),
    (in, count, type, out, outCount, outType, comm),
    bytesOf(outCount, outType) * ranksOf(comm),
    pieces(bytesOf(outCount, outType) * ranksOf(comm), comm))
WRAP_COLLECTIVE(Alltoallv, Ialltoallv,
    (const void* in, const int* counts, const int* offsets, MPI_Datatype type, void* out,
     const int* outCounts, const int* outOffsets, MPI_Datatype outType, MPI_Comm comm),
    (in, counts, offsets, type, out, outCounts, outOffsets, outType, comm),
    in == MPI_IN_PLACE ? 0 : bytesOf(totalOf(counts, comm), type),
    in == MPI_IN_PLACE ? direct(outCounts, outType, comm) : direct(counts, type, comm))
// clang-format on

}  // extern "C"

// NOLINTEND(readability-inconsistent-declaration-parameter-name, bugprone-macro-parentheses)
