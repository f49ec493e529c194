#include "sparsity/coloured_pattern.hpp"

#include <petscdmda.h>

#include <set>

#include "support/collective.hpp"
#include "support/mat_row.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

using Colour = ColouredPattern::Colour;
constexpr int kMostColours = 2 * kMostCouplings;

/// The least p for which j mod p colours the columns; 0 if it is too large.
int periodOf(const std::vector<PetscInt>& offsets) {
  for (int period = static_cast<int>(offsets.size()); period <= kMostColours; ++period) {
    std::set<PetscInt> residues;
    for (const PetscInt offset : offsets) residues.insert((offset % period + period) % period);
    if (residues.size() == offsets.size()) return period;
  }
  return 0;
}

/// An ISColoring is no PetscObject.
struct Colouring {
  Colouring() = default;
  Colouring(const Colouring&) = delete;
  Colouring& operator=(const Colouring&) = delete;
  ~Colouring() { static_cast<void>(ISColoringDestroy(&handle)); }
  ISColoring handle = nullptr;
};

void colourGreedily(Mat ones, Colouring& colouring) {
  Owned<MatColoring> greedy;
  A2GD_CALL(MatColoringCreate(ones, greedy.out()));
  A2GD_CALL(MatColoringSetDistance(greedy, 2));
  A2GD_CALL(MatColoringSetType(greedy, MATCOLORINGGREEDY));
  A2GD_CALL(MatColoringSetWeightType(greedy, MAT_COLORING_WEIGHT_LEXICAL));
  A2GD_CALL(MatColoringApply(greedy, &colouring.handle));
}

/// Such a grid has its colours by a formula, which a period can break.
bool isGridWithoutPeriod(DM dm) {
  if (!hasType(dm, DMDA)) return false;
  DMDALocalInfo grid;
  A2GD_CALL(DMDAGetLocalInfo(dm, &grid));
  const auto boundaries = {grid.bx, grid.by, grid.bz};
  return std::find(boundaries.begin(), boundaries.end(), DM_BOUNDARY_PERIODIC) == boundaries.end();
}

Owned<Mat> onesOn(SparseRows rows, MPI_Comm comm) {
  rows.values.assign(rows.columns.size(), 1);
  return rows.assemble(comm);
}

bool hasShortRows(const SparseRows& rows, MPI_Comm comm) {
  PetscInt longest = 0;
  for (PetscInt i = 0; i < rows.size(); ++i) {
    longest = std::max(longest, rows.starts[i + 1] - rows.starts[i]);
  }
  return allReduce(comm, longest, MPI_MAX) <= kMostCouplings;
}

/// `ones` has a symmetric pattern. Without a colouring, PETSc finds one.
std::optional<ColouredPattern> coloured(Mat ones, Colouring& colouring, PetscInt blockSize) {
  if (!colouring.handle) colourGreedily(ones, colouring);
  PetscInt size = 0, colours = 0;
  const ISColoringValue* values = nullptr;
  A2GD_CALL(ISColoringGetColors(colouring.handle, &size, &colours, &values));
  if (colours > kMostColours) return std::nullopt;
  ColouredPattern pattern;
  pattern.colours = static_cast<int>(colours);
  pattern.blockSize = blockSize;
  pattern.ofColumn.assign(values, values + size);
  // Scaling the columns brings each entry its colour, also from other ranks.
  Owned<Vec> scales;
  A2GD_CALL(MatCreateVecs(ones, scales.out(), nullptr));
  std::copy_n(values, size, WriteArray(scales).begin());
  A2GD_CALL(MatDiagonalScale(ones, nullptr, scales));
  pattern.rows = SparseRows::of(ones, SparseRows::Zeros::kept);
  const std::vector<PetscScalar> ofEntry = std::exchange(pattern.rows.values, {});
  pattern.ofEntry.resize(ofEntry.size());
  std::transform(ofEntry.begin(), ofEntry.end(), pattern.ofEntry.begin(),
                 [](double colour) { return static_cast<Colour>(colour); });
  return pattern;
}

}  // namespace

std::optional<ColouredPattern> ColouredPattern::ofStencil(const Stencil& stencil, Vec x) {
  const int period = periodOf(stencil.offsets);
  if (period == 0) return std::nullopt;
  const std::vector<PetscInt>& hubs = stencil.hubs;
  ColouredPattern pattern;
  pattern.hubColours = static_cast<int>(hubs.size());
  pattern.colours = pattern.hubColours + period;
  const auto colourOf = [&](PetscInt j) {
    const auto hub = std::find(hubs.begin(), hubs.end(), j);
    return static_cast<Colour>(hub - hubs.begin() + (hub == hubs.end() ? j % period : 0));
  };
  const PetscInt first = firstIndex(x), last = first + localSize(x), unknowns = globalSize(x);
  std::vector<PetscInt>& columns = pattern.rows.columns;
  for (PetscInt i = first; i < last; ++i) {
    const auto start = static_cast<std::ptrdiff_t>(columns.size());
    if (stencil.isHub(i)) {
      for (PetscInt j = 0; j < unknowns; ++j) columns.push_back(j);
    } else {
      for (const PetscInt offset : stencil.offsets) {
        const bool isInside = offset >= -i && offset < unknowns - i;
        if (isInside && !stencil.isHub(i + offset)) columns.push_back(i + offset);
      }
      columns.insert(columns.end(), hubs.begin(), hubs.end());
      std::inplace_merge(columns.begin() + start, columns.end() - pattern.hubColours,
                         columns.end());
    }
    pattern.rows.endRow();
    pattern.ofColumn.push_back(colourOf(i));
  }
  pattern.ofEntry.resize(columns.size());
  std::transform(columns.begin(), columns.end(), pattern.ofEntry.begin(), colourOf);
  return pattern;
}

std::optional<ColouredPattern> ColouredPattern::ofMatrix(Mat matrix) {
  MPI_Comm comm = commOf(matrix);
  const Owned<Mat> ones = onesOn(SparseRows::of(asAij(matrix), SparseRows::Zeros::kept), comm);
  Owned<Mat> mirror;
  A2GD_CALL(MatTranspose(ones, MAT_INITIAL_MATRIX, mirror.out()));
  A2GD_CALL(MatAXPY(mirror, 1, ones, DIFFERENT_NONZERO_PATTERN));
  SparseRows rows = SparseRows::of(mirror, SparseRows::Zeros::kept);
  if (!hasShortRows(rows, comm)) return std::nullopt;
  Colouring none;
  return coloured(onesOn(std::move(rows), comm), none, blockSizeOf(matrix));
}

std::optional<ColouredPattern> ColouredPattern::ofDm(DM dm) {
  Owned<Mat> matrix;
  A2GD_CALL(DMCreateMatrix(dm, matrix.out()));
  if (!hasSparseType(matrix)) return std::nullopt;
  if (!isGridWithoutPeriod(dm)) return ofMatrix(matrix);
  Colouring colouring;
  A2GD_CALL(DMCreateColoring(dm, IS_COLORING_GLOBAL, &colouring.handle));
  return coloured(onesOn(SparseRows::of(asAij(matrix), SparseRows::Zeros::kept), commOf(dm)),
                  colouring, blockSizeOf(matrix));
}

}  // namespace a2gd
