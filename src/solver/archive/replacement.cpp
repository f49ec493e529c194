#include "archive/replacement.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <utility>

namespace a2gd {
namespace {

/// The target need not exist yet.
std::filesystem::path followLinks(std::filesystem::path path) {
  constexpr int kMostLinks = 40;
  std::error_code isNoLink;
  for (int link = 0; link < kMostLinks; ++link) {
    const std::filesystem::path target = std::filesystem::read_symlink(path, isNoLink);
    if (isNoLink) break;
    path = path.parent_path() / target;
  }
  return path;
}

/// A write past this limit raises SIGXFSZ, which would end the process.
bool exceedsSizeLimit(std::uintmax_t bytes) {
  rlimit limit{};
  return getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY &&
         bytes > limit.rlim_cur;
}

}  // namespace

Replacement::Replacement(const std::filesystem::path& path, std::uintmax_t bytes)
    : target_(followLinks(path)), partial_(target_.string() + ".partial") {
  if (exceedsSizeLimit(bytes)) {
    failure_ = EFBIG;
    return;
  }
  file_ = open(partial_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  check(hasPartial_ = file_ >= 0);
}

Replacement::~Replacement() {
  if (file_ >= 0) close(file_);
  if (hasPartial_) unlink(partial_.c_str());
}

void Replacement::check(bool hasSucceeded) {
  if (!hasSucceeded && failure_ == 0) failure_ = errno;
}

void Replacement::write(std::string_view bytes) {
  while (failure_ == 0 && !bytes.empty()) {
    const ssize_t written = ::write(file_, bytes.data(), bytes.size());
    check(written >= 0 || errno == EINTR);
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void Replacement::commit() {
  if (failure_ != 0) return;
  check(fsync(file_) == 0 || errno == EINVAL);  // some file systems cannot sync
  check(close(std::exchange(file_, -1)) == 0);
  if (failure_ == 0) check(std::rename(partial_.c_str(), target_.c_str()) == 0);
  hasPartial_ = failure_ != 0;
}

}  // namespace a2gd
