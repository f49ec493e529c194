#include "io/atomic_file.hpp"

#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <utility>

#include "support/error.hpp"

namespace a2gd {
namespace {

std::atomic<const char*> unfinishedPath{nullptr};

bool isDeviceOrPipe(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::is_other(path, ignored);
}

}  // namespace

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)), destination_(path_) {
  std::error_code error;
  if (std::filesystem::is_directory(path_, error)) {
    throw Error(concat("cannot write ", path_, ": it is a directory"));
  }
  if (isDeviceOrPipe(path_)) {
    temporary_ = path_;
  } else {
    if (const auto target = std::filesystem::canonical(path_, error); !error) destination_ = target;
    temporary_ = concat(destination_, ".partial", getpid());
  }
  stream_.open(temporary_, std::ios::binary);
  if (!stream_) fail();
  if (temporary_ != destination_) unfinishedPath = temporary_.c_str();
}

AtomicFile::~AtomicFile() {
  if (temporary_ != destination_) std::remove(temporary_.c_str());
  unfinishedPath = nullptr;
}

void AtomicFile::removeUnfinished() {
  if (const char* path = unfinishedPath) unlink(path);
}

void AtomicFile::commit() {
  stream_.close();
  if (!stream_) fail();
  if (temporary_ != destination_ && std::rename(temporary_.c_str(), destination_.c_str()) != 0) {
    fail();
  }
}

void AtomicFile::requireWritable(const std::string& path) {
  // Opening and closing a pipe would end its reader's input.
  if (!isDeviceOrPipe(path)) const AtomicFile probe(path);
}

void AtomicFile::fail() const {
  throw Error(concat("cannot write ", path_, ": ", std::strerror(errno)));
}

}  // namespace a2gd
