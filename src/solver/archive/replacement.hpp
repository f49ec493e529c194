// A file that takes the place of another at once, or not at all.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace a2gd {

/// For one rank. After a failure it takes no more bytes, and keeps the cause for the end, so that
/// the ranks which feed it need not be told.
class Replacement {
 public:
  /// `bytes` is the size that it will have. A symbolic link stays, and its target is replaced.
  Replacement(const std::filesystem::path& path, std::uintmax_t bytes);
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement();

  void write(std::string_view bytes);
  void commit();

  /// The errno of the first failure, or 0.
  int failure() const { return failure_; }

 private:
  void check(bool hasSucceeded);

  std::filesystem::path target_, partial_;
  int file_ = -1;
  int failure_ = 0;
  bool hasPartial_ = false;
};

}  // namespace a2gd
