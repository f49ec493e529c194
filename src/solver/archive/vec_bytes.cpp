#include "archive/vec_bytes.hpp"

#include <cstring>
#include <vector>

#include "support/collective.hpp"
#include "support/file_order.hpp"

namespace a2gd {
namespace {

/// A run of entries that rank 0 holds at one time, and each rank's share of it.
struct Piece {
  std::vector<int> counts, places;
  PetscInt ownStart = 0;  ///< among this rank's entries
  int ownCount = 0;
  std::string bytes;  ///< empty but on rank 0

  void swapBytes() {
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    for (char* entry = bytes.data(); entry != bytes.data() + bytes.size();
         entry += sizeof(double)) {
      std::reverse(entry, entry + sizeof(double));
    }
#endif
  }
};

template <class Visit>
void forEachPiece(Vec plain, Visit&& visit) {
  constexpr PetscInt kLongest = 1 << 20;
  const int ranks = sizeOf(commOf(plain)), rank = rankOf(commOf(plain));
  const PetscInt* ranges = nullptr;
  A2GD_CALL(VecGetOwnershipRanges(plain, &ranges));
  Piece piece;
  piece.counts.resize(ranks);
  piece.places.resize(ranks);
  for (PetscInt first = 0, end = 0; first < ranges[ranks]; first = end) {
    end = first + std::min(kLongest, ranges[ranks] - first);
    for (int r = 0; r < ranks; ++r) {
      piece.places[r] = static_cast<int>(std::clamp(ranges[r], first, end) - first);
      piece.counts[r] =
          static_cast<int>(std::clamp(ranges[r + 1], first, end) - first) - piece.places[r];
    }
    piece.ownStart = std::clamp(first, ranges[rank], ranges[rank + 1]) - ranges[rank];
    piece.ownCount = piece.counts[rank];
    if (rank == 0) piece.bytes.resize(sizeof(double) * (end - first));
    visit(piece);
  }
}

}  // namespace

void sendBytes(Vec values, const std::function<void(const std::string&)>& write) {
  const FileOrder order(values);
  order.take(values);
  const ReadArray own(order.plain());
  forEachPiece(order.plain(), [&](Piece& piece) {
    checkMpi(MPI_Gatherv(own.data() + piece.ownStart, piece.ownCount, MPI_DOUBLE,
                         piece.bytes.data(), piece.counts.data(), piece.places.data(), MPI_DOUBLE,
                         0, commOf(values)));
    piece.swapBytes();
    if (!piece.bytes.empty()) write(piece.bytes);
  });
}

void receiveBytes(Vec values, const std::function<void(std::string&)>& fill) {
  const FileOrder order(values);
  forEachPiece(order.plain(), [&](Piece& piece) {
    if (!piece.bytes.empty()) fill(piece.bytes);
    piece.swapBytes();
    checkMpi(MPI_Scatterv(piece.bytes.data(), piece.counts.data(), piece.places.data(), MPI_DOUBLE,
                          WriteArray(order.plain()).data() + piece.ownStart, piece.ownCount,
                          MPI_DOUBLE, 0, commOf(values)));
  });
  order.giveTo(values);
}

std::string bigEndianBytes(std::uint64_t bits) {
  std::string bytes;
  for (int shift = 56; shift >= 0; shift -= 8)
    bytes += static_cast<char>(bits >> static_cast<unsigned>(shift));
  return bytes;
}

}  // namespace a2gd
