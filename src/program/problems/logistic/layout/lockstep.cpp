#include "problems/logistic/layout/lockstep.hpp"

#include <functional>
#include <string_view>

#include "support/collective.hpp"

namespace a2gd {

const volatile sig_atomic_t* Lockstep::shareStopFlag(const volatile sig_atomic_t* flag) {
  ownStop_ = flag;
  return &sharedStop_;
}

void Lockstep::expectEqual(const double* values, std::size_t count) {
  const std::string_view bytes(reinterpret_cast<const char*>(values), count * sizeof(double));
  fingerprint_ = static_cast<std::uint32_t>(std::hash<std::string_view>()(bytes));
}

void Lockstep::sum(MPI_Comm comm, std::vector<double>& values) {
  const std::size_t count = values.size();
  values.push_back(ownStop_ ? *ownStop_ : 0);
  values.push_back(fingerprint_);
  allReduceInPlace(comm, values.data(), static_cast<int>(values.size()));
  if (values[count] != 0) sharedStop_ = 1;
  isBroken_ = values[count + 1] != fingerprint_ * sizeOf(comm);
  values.resize(count);
  if (isBroken_) throw Error("the ranks of a replicated solve reached different points");
}

}  // namespace a2gd
