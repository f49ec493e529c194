// Runs entrywise formulas on vectors of any type. A formula is written once, as a generic lambda:
//
//   sweep.forEachPart([&] {
//     const Column a = sweep.read(x), b = sweep.write(y);
//     sweep.map([=](auto at) { at.store(b, 2 * at(a)); });
//   });
//
// On host arrays the parts are blocks and `at` is an entry, so all the formulas of a pass share one
// trip through memory. Otherwise the one part is the whole vector, and each operator a Vec call.
#pragma once

#include <cstring>
#include <deque>
#include <stdexcept>
#include <vector>

#include "support/collective.hpp"
#include "support/simd.hpp"
#include "support/vec_value.hpp"

namespace a2gd {

class Sweep {
 public:
  /// `fuses` allows the use of arrays, where `model` is one array in host memory.
  explicit Sweep(Vec model, bool fuses = true)
      : pool_(model),
        size_(localSize(model)),
        isFused_(fuses && (hasType(model, VECSEQ) || hasType(model, VECMPI))),
        isRoot_(rankOf(commOf(model)) == 0) {
    open_.reserve(32);
  }

  bool isFused() const { return isFused_; }
  MPI_Comm comm() const { return commOf(pool_.model()); }

  /// One pass. The columns below are for `body` alone, and for one call of it.
  template <class Body>
  void forEachPart(Body&& body) {
    const Closer closer{*this};
    const PetscInt stride = isFused_ ? kBlockSize : size_ + 1;
    // An empty rank has one part too. Its vectors must count as changed, or a norm that PETSc has
    // cached there would keep it out of a reduction.
    for (first_ = 0; first_ < size_ || first_ == 0; first_ += stride) {
      count_ = PetscMin(stride, size_ - first_);
      scratchInUse_ = 0;
      body();
    }
  }

  /// Of the current part, on this rank.
  PetscInt first() const { return first_; }
  PetscInt count() const { return count_; }

  Column zeros() const { return constant(kZeros); }
  /// A null Vec reads as zeros.
  Column read(Vec vec) { return vec ? open(vec, false) : zeros(); }
  Column readOrOnes(Vec vec) { return vec ? open(vec, false) : constant(kOnes); }
  Column read(const Coefficient& values) {
    return values.vec ? read(values.vec) : constant(values.uniform);
  }
  Column write(Vec vec) { return open(vec, true); }
  Column scratch() {
    const std::size_t next = scratchInUse_++;
    if (!isFused_) return {nullptr, scratchVecs_.emplace_back(pool_.take())};
    if (next == scratchBlocks_.size()) scratchBlocks_.emplace_back();
    return {scratchBlocks_[next].entries.data()};
  }

  template <class Formula>
  void map(const Formula& formula) {
    if (!isFused_) return formula(Whole{&pool_});
    vectorized([formula, count = count_] {
#pragma omp simd
      for (PetscInt i = 0; i < count; ++i) apply(formula, i);
    });
  }

  /// The formula returns a struct of doubles, each made by dot(). This adds the rank's share of
  /// them to `total`, which an all-reduce then completes.
  template <class Sums, class Formula>
  void sum(Sums& total, const Formula& formula) {
    Terms<Sums> terms{};
    if (isFused_) {
      terms = vectorized([formula, count = count_] { return sumEntries<Sums>(formula, count); });
    } else if (const Sums global = formula(Whole{&pool_}); isRoot_) {
      terms = termsOf(global);
    }
    for (std::size_t k = 0; k < terms.size(); ++k) reinterpret_cast<double*>(&total)[k] += terms[k];
  }

 private:
  struct Entry {
    double operator()(const Column& column) const { return column.data[i]; }
    double operator()(const NarrowColumn& column) const { return column.data[i]; }
    void store(const NarrowColumn& column, double value) const {
      column.data[i] = static_cast<float>(value);
    }
    void store(const Column& column, double value) const { column.data[i] = value; }
    PetscInt i;
  };
  struct Whole {
    VecValue operator()(const Column& column) const { return {*pool, column}; }
    VecValue operator()(const NarrowColumn&) const { throw std::logic_error("needs arrays"); }
    void store(const Column& column, const VecValue& value) const { value.copyTo(column.vec); }
    void store(const NarrowColumn& column, const VecValue&) const { (*this)(column); }
    VecPool* pool;
  };
  struct OpenArray {
    Vec vec;
    double* data;
    bool isWritable;
  };
  struct Closer {
    ~Closer() { sweep.close(); }
    Sweep& sweep;
  };

  template <class Sums>
  using Terms = std::array<double, sizeof(Sums) / sizeof(double)>;
  static constexpr Block kZeros{0}, kOnes{1};

  template <class Sums>
  static Terms<Sums> termsOf(const Sums& sums) {
    Terms<Sums> terms;
    std::memcpy(terms.data(), &sums, sizeof(sums));
    return terms;
  }

  // A variable declared inside a simd loop would keep it from vectorising; these two hold them.
  template <class Formula>
  static void apply(const Formula& formula, PetscInt i) {
    formula(Entry{i});
  }
  template <class Formula, class Lanes, std::size_t... kTerm>
  static void addEntry(const Formula& formula, PetscInt i, Lanes& lanes, PetscInt lane,
                       std::index_sequence<kTerm...>) {
    const auto terms = termsOf(formula(Entry{i}));
    ((lanes[kTerm][lane] += terms[kTerm]), ...);
  }

  template <class Sums, class Formula>
  static Terms<Sums> sumEntries(const Formula& formula, PetscInt count) {
    constexpr std::size_t kTerms = Terms<Sums>().size();
    // Enough partial sums that additions need not wait, and few enough for the registers.
    constexpr PetscInt kLanes = kTerms > 8 ? 8 : 16;
    constexpr auto kEach = std::make_index_sequence<kTerms>();
    alignas(64) std::array<std::array<double, kLanes>, kTerms> lanes{};
    PetscInt i = 0;
    for (; i + kLanes <= count; i += kLanes) {
#pragma omp simd
      for (PetscInt k = 0; k < kLanes; ++k) addEntry(formula, i + k, lanes, k, kEach);
    }
    for (PetscInt k = 0; i + k < count; ++k) addEntry(formula, i + k, lanes, k, kEach);
    Terms<Sums> terms;
    for (std::size_t term = 0; term < kTerms; ++term) {
      const auto& lane = lanes[term];
      const auto at = [&](int k) { return kLanes > 8 ? lane[k] + lane[kLanes - 8 + k] : lane[k]; };
      terms[term] = ((at(0) + at(4)) + (at(2) + at(6))) + ((at(1) + at(5)) + (at(3) + at(7)));
    }
    return terms;
  }

  Column constant(const Block& block) const {
    return {isFused_ ? const_cast<double*>(block.entries.data()) : nullptr, nullptr,
            block.entries[0]};
  }

  Column open(Vec vec, bool writes) {
    if (!isFused_) return {nullptr, vec};
    for (const OpenArray& array : open_) {
      if (array.vec == vec && (array.isWritable || !writes)) return {array.data + first_};
    }
    double* data = nullptr;
    A2GD_CALL(writes ? VecGetArray(vec, &data)
                     : VecGetArrayRead(vec, const_cast<const double**>(&data)));
    open_.push_back({vec, data, writes});
    return {data + first_};
  }

  void close() noexcept {
    for (OpenArray& array : open_) {
      static_cast<void>(array.isWritable ? VecRestoreArray(array.vec, &array.data)
                                         : VecRestoreArrayRead(
                                               array.vec, const_cast<const double**>(&array.data)));
    }
    open_.clear();
    scratchVecs_.clear();
  }

  VecPool pool_;
  PetscInt size_;
  bool isFused_;
  bool isRoot_;
  PetscInt first_ = 0;
  PetscInt count_ = 0;
  std::vector<OpenArray> open_;
  std::deque<Block> scratchBlocks_;
  std::vector<Owned<Vec>> scratchVecs_;
  std::size_t scratchInUse_ = 0;
};

}  // namespace a2gd
