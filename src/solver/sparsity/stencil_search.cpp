#include "sparsity/stencil_search.hpp"

#include <cmath>
#include <numeric>
#include <optional>

#include "support/random.hpp"

namespace a2gd {
namespace {

/// Long enough for a weak coupling to show, even in single precision.
constexpr double kMoveFraction = 0x1p-13;
/// Of the strongest coupling of an entry.
constexpr double kFaint = 1e-3;
constexpr std::size_t kMostHubs = 16;
constexpr int kMostSingleMoves = 20;

class StencilSearch {
 public:
  StencilSearch(const Prober& prober, Stencil& stencil)
      : prober_(prober),
        stencil_(stencil),
        comm_(commOf(prober.x())),
        first_(firstIndex(prober.x())),
        size_(localSize(prober.x())),
        unknowns_(globalSize(prober.x())),
        mostRows_(std::min<PetscInt>(kMostCouplings, unknowns_ / 3)),
        moves_(prober.moves(kMoveFraction, 0)),
        known_(stencil.offsets) {}

  Sparsity run() {
    const std::optional<PetscInt> entry = pick([&](PetscInt i) { return moves_[i] != 0; }, 0);
    if (!entry) return Sparsity::irregular;
    const Prober::Entries change = moveAlone(*entry);
    if (addSample(*entry, change, 0)) return explainSample();
    return findBeneathFaintRows(*entry, change) ? Sparsity::denseWithStencil : Sparsity::dense;
  }

  /// Returns false if the stencil cannot hold what the entry shows.
  bool learnFrom(PetscInt entry) {
    if (!addSample(entry, moveAlone(entry), 0)) {
      if (stencil_.hubs.size() == kMostHubs || stencil_.isHub(entry)) return false;
      stencil_.hubs.insert(std::upper_bound(stencil_.hubs.begin(), stencil_.hubs.end(), entry),
                           entry);
      gatherOffsets();
    }
    return static_cast<PetscInt>(stencil_.offsets.size()) <= mostRows_;
  }

 private:
  struct Coupling {
    PetscInt row, column;
  };

  /// One of the entries that pass, the same on any number of ranks, and far from the last round's.
  template <class Passes>
  std::optional<PetscInt> pick(Passes&& passes, int round) const {
    const auto from = static_cast<PetscInt>(unknowns_ * std::fmod(0.4371 + 0.618034 * round, 1));
    PetscInt nearest = unknowns_;
    for (PetscInt i = 0; i < size_; ++i) {
      const PetscInt ahead = first_ + i - from;
      if (passes(i)) nearest = std::min(nearest, ahead < 0 ? ahead + unknowns_ : ahead);
    }
    nearest = allReduce(comm_, nearest, MPI_MIN);
    if (nearest == unknowns_) return std::nullopt;
    return nearest < unknowns_ - from ? from + nearest : nearest - (unknowns_ - from);
  }

  Prober::Entries moveAlone(PetscInt entry) const {
    return prober_.change(moves_, [&](PetscInt i) { return first_ + i == entry; });
  }

  double energy(const Prober::Entries& change, PetscInt i) const {
    return std::abs(change[i]) * prober_.size(i);
  }

  /// Takes the rows whose energy is above `floor`, unless they are too many.
  bool addSample(PetscInt entry, const Prober::Entries& change, double floor) {
    std::vector<PetscInt> own;
    for (PetscInt i = 0; i < size_; ++i) {
      if (energy(change, i) > floor) own.push_back(first_ + i);
    }
    const auto count = static_cast<PetscInt>(own.size());
    std::vector<PetscInt> rows;
    if (const PetscInt total = allReduce(comm_, count); total <= mostRows_) {
      rows.resize(total);
    } else {
      return false;
    }
    PetscInt end = 0;
    checkMpi(MPI_Scan(&count, &end, 1, MPIU_INT, MPI_SUM, comm_));
    std::copy(own.begin(), own.end(), rows.begin() + (end - count));
    allReduceInPlace(comm_, rows.data(), static_cast<int>(rows.size()));
    for (const PetscInt row : rows) couplings_.push_back({row, entry});
    gatherOffsets();
    return true;
  }

  void gatherOffsets() {
    std::vector<PetscInt>& offsets = stencil_.offsets = known_;
    offsets.push_back(0);
    for (const auto& [row, column] : couplings_) {
      if (!stencil_.isHub(row)) offsets.insert(offsets.end(), {column - row, row - column});
    }
    std::sort(offsets.begin(), offsets.end());
    offsets.erase(std::unique(offsets.begin(), offsets.end()), offsets.end());
  }

  /// Rounding errors, noise or a term of low rank may touch every row.
  bool findBeneathFaintRows(PetscInt entry, const Prober::Entries& change) {
    double strongest = 0;
    for (PetscInt i = 0; i < size_; ++i) strongest = std::max(strongest, energy(change, i));
    return addSample(entry, change, kFaint * allReduce(comm_, strongest, MPI_MAX)) &&
           static_cast<PetscInt>(stencil_.offsets.size()) <= mostRows_;
  }

  Sparsity explainSample() {
    // So thin that few rows are explained by chance, and yet not empty.
    const double density = std::max(1.0 / (16.0 * stencil_.offsets.size()), 4.0 / unknowns_);
    const auto hasMoved = [&](PetscInt entry) {
      return entry >= 0 && entry < unknowns_ && RandomStream(1, entry).uniform() < density;
    };
    const Prober::Entries change =
        prober_.change(moves_, [&](PetscInt i) { return hasMoved(first_ + i); });
    std::vector<bool> isOpen(size_);
    for (PetscInt i = 0; i < size_; ++i) isOpen[i] = change[i] != 0;
    const auto countOpen = [&] {
      return allReduce(comm_,
                       static_cast<PetscInt>(std::count(isOpen.begin(), isOpen.end(), true)));
    };
    const PetscInt answers = countOpen();
    const auto explain = [&] {
      for (PetscInt i = 0; i < size_; ++i) {
        const auto explains = [&](PetscInt offset) { return hasMoved(first_ + i + offset); };
        isOpen[i] = change[i] != 0 && !stencil_.isHub(first_ + i) &&
                    std::none_of(stencil_.hubs.begin(), stencil_.hubs.end(), hasMoved) &&
                    std::none_of(stencil_.offsets.begin(), stencil_.offsets.end(), explains);
      }
      return countOpen();
    };

    PetscInt open = explain();
    for (int round = 1, misses = 0; open > 0 && round < kMostSingleMoves && misses < 2; ++round) {
      const std::size_t hubs = stencil_.hubs.size();
      if (!learnFrom(*pick([&](PetscInt i) { return isOpen[i]; }, round))) break;
      const PetscInt before = std::exchange(open, explain());
      const bool isOneOfFewHubs = stencil_.hubs.size() > hubs && before <= PetscInt(kMostHubs);
      if (open > 0.75 * before && !isOneOfFewHubs) ++misses;
    }
    if (open <= answers / 50 && static_cast<PetscInt>(stencil_.offsets.size()) <= mostRows_)
      return Sparsity::stencil;
    return answers > unknowns_ / 2 ? Sparsity::dense : Sparsity::irregular;
  }

  const Prober& prober_;
  Stencil& stencil_;
  MPI_Comm comm_;
  PetscInt first_, size_, unknowns_, mostRows_;
  Prober::Entries moves_;
  std::vector<PetscInt> known_;  ///< the offsets before this search
  std::vector<Coupling> couplings_;
};

}  // namespace

Sparsity findStencil(const Prober& prober, Stencil& stencil) {
  stencil = {};
  return StencilSearch(prober, stencil).run();
}

bool widenStencil(const Prober& prober, PetscInt entry, Stencil& stencil) {
  Stencil wider = stencil;
  if (!StencilSearch(prober, wider).learnFrom(entry)) return false;
  const bool isNew = wider.offsets != stencil.offsets || wider.hubs != stencil.hubs;
  stencil = std::move(wider);
  return isNew;
}

}  // namespace a2gd
