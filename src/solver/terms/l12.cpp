// The nonconvex penalty lambda (|x|_1 - |x|_2).
#include <cmath>

#include "terms/term_choice.hpp"

namespace a2gd {
namespace {

/// Of equal entries the first is kept, so that the result is the same on any number of ranks.
void keepLargestEntry(MPI_Comm comm, const ReadArray& in, const WriteArray& out) {
  struct {
    double size;
    int rank;
  } largest{0, rankOf(comm)};
  PetscInt place = -1;
  for (PetscInt i = 0; i < in.size(); ++i) {
    if (std::abs(in[i]) <= largest.size) continue;
    largest.size = std::abs(in[i]);
    place = i;
  }
  checkMpi(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE_INT, MPI_MAXLOC, comm));
  if (largest.rank == rankOf(comm) && place >= 0) out[place] = in[place];
}

class L12Term : public Term {
 public:
  L12Term(double lambda, Vec x) : lambda_(lambda), sweep_(x) {}

  // With z the soft-thresholded w, x = z (|z| + step lambda) / |z|.
  ProxResult prox(Vec w, const ProxQuery& query, Vec x) override {
    const double threshold = query.step * lambda_;
    std::array<double, 2> sums{};
    sweep_.forEachPart([&] {
      const Column in = sweep_.read(w), out = sweep_.write(x), ones = sweep_.readOrOnes(nullptr);
      sweep_.sum(sums, [=](auto at) {
        const auto z = softThreshold(at(in), threshold);
        at.store(out, z);
        return std::array{dot(magnitude(z), at(ones)), dot(z, z)};
      });
    });
    allReduceInPlace(commOf(w), sums.data(), 2);
    const double norm = std::sqrt(sums[1]);
    if (norm == 0) {
      keepLargestEntry(commOf(w), ReadArray(w), WriteArray(x));
      return {};
    }
    const double stretch = 1 + threshold / norm;
    A2GD_CALL(VecScale(x, stretch));
    return {lambda_ * stretch * (sums[0] - norm)};
  }

  double value(Vec x) override { return lambda_ * (norm1(x) - norm2(x)); }

 private:
  double lambda_;
  Sweep sweep_;
};

std::unique_ptr<Term> makeL12(const TermChoice& choice, Vec x, Box&) {
  const double lambda = choice.number(kLambda);
  return lambda > 0 ? std::make_unique<L12Term>(lambda, x) : nullptr;
}

}  // namespace

extern const TermKind kL12Term{TAO_A2GD_PROX_L12, "l12", makeL12, {&kLambda}};

}  // namespace a2gd

PetscErrorCode TaoA2GDSetL12(Tao tao, PetscReal lambda) {
  using namespace a2gd;
  return chooseTerm(tao, __func__, kL12Term,
                    [=](TermChoice& choice) { choice.set(kLambda, lambda); });
}
