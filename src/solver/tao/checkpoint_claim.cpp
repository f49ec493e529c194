#include "tao/checkpoint_claim.hpp"

#include <cstring>
#include <filesystem>
#include <map>

#include "support/collective.hpp"
#include "support/random.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

/// Of the Taos that have had a name, and whose rank 0 is this process.
struct Users {
  int count = 0;
  // Of the last one:
  std::string suffix;
  std::int64_t start = 0;
  std::optional<std::int64_t> pause;
  bool hasSaved = false;
};

Users& usersOf(const std::string& key) {
  static std::map<std::string, Users> all;
  return all[key];
}

std::int64_t fingerprintOf(Vec x) {
  std::uint64_t print = 0, index = firstIndex(x);
  for (const double entry : ReadArray(x)) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &entry, sizeof(bits));
    print ^= RandomStream(bits, index++).bits();
  }
  return allReduce(commOf(x), static_cast<std::int64_t>(print), MPI_BXOR);
}

}  // namespace

CheckpointClaim::CheckpointClaim(std::string path, Vec start)
    : path_(std::move(path)), isRoot_(rankOf(commOf(start)) == 0) {
  const std::int64_t print = fingerprintOf(start);
  std::string last;
  int mayInherit = 0;
  if (isRoot_) {
    std::error_code ignored;
    key_ = std::filesystem::absolute(path_, ignored).lexically_normal();
    Users& users = usersOf(key_);
    const int rank = rankOf(MPI_COMM_WORLD);
    last = users.suffix;
    if (users.hasSaved && !std::filesystem::exists(path_ + last, ignored)) {
      suffix_ = last;  // the program has removed it
    } else {
      const bool isOpen = users.count > 0 && (users.pause || !users.hasSaved);
      mayInherit = isOpen && (print == users.start || print == users.pause);
      suffix_ = (rank > 0 ? concat(".rank", rank) : "") +
                (users.count > 0 ? concat(".tao", users.count + 1) : "");
    }
    users = {users.count + 1, suffix_, print, std::nullopt, false};
  }
  broadcast(commOf(start), suffix_, 0);
  broadcast(commOf(start), last, 0);
  if (allReduce(commOf(start), mayInherit) > 0) inherited_ = last;
}

void CheckpointClaim::inherit() {
  suffix_ = inherited_.value_or(suffix_);
  if (isRoot_) usersOf(key_).suffix = suffix_;
}

void CheckpointClaim::noteSave(Vec x, bool hasConverged) const {
  const std::optional<std::int64_t> pause =
      hasConverged ? std::nullopt : std::optional(fingerprintOf(x));
  if (!isRoot_ || usersOf(key_).suffix != suffix_) return;
  usersOf(key_).pause = pause;
  usersOf(key_).hasSaved = true;
}

}  // namespace a2gd
