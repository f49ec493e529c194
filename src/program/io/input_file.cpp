#include "io/input_file.hpp"

#include <sys/stat.h>
#include <zlib.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <string_view>
#include <utility>

#include "support/error.hpp"

namespace a2gd {

InputFile::InputFile(std::string path) : path_(std::move(path)), file_(nullptr, gzclose) {
  const auto unreadable = [this](const char* cause) {
    return Error(concat("cannot read ", path_, ": ", cause));
  };
  struct stat status {};
  if (stat(path_.c_str(), &status) != 0) throw unreadable(std::strerror(errno));
  if (S_ISDIR(status.st_mode)) throw unreadable("it is a directory");
  // Every rank opens the file, and may go through it more than once.
  if (!S_ISREG(status.st_mode)) throw unreadable("it is a pipe or device; save it to a file");
  sizeOnDisk_ = status.st_size;
  file_.reset(gzopen(path_.c_str(), "rb"));
  if (!file_) throw unreadable(std::strerror(errno));
  gzbuffer(file_.get(), 1U << 15U);
  rejectOtherArchives();
}

void InputFile::rejectOtherArchives() {
  using namespace std::string_view_literals;
  std::array<char, 265> bytes{};
  const std::string_view start(bytes.data(), read(bytes.data(), bytes.size()));
  const auto has = [start](std::size_t offset, std::string_view magic) {
    return start.size() >= offset && start.substr(offset, magic.size()) == magic;
  };
  const char* kind = nullptr;
  if (has(0, "BZh") && has(4, "1AY&SY")) kind = "a bzip2 archive";
  if (has(0, "\3757zXZ\0"sv)) kind = "an xz archive";
  if (has(0, "\x28\xb5\x2f\xfd")) kind = "a zstd archive";
  if (has(0, "PK\3\4")) kind = "a zip archive or a spreadsheet";
  if (kind) throw Error(concat(path_, " is ", kind, "; only plain and gzipped files are read"));
  if (has(257, "ustar\0"sv) || has(257, "ustar  \0"sv)) {
    throw Error(path_ + " is a tar archive; unpack it with tar -xf");
  }
  if (has(0, "MATLAB ") && has(10, " MAT-file")) kind = "a MATLAB";
  if (has(0, "\x93NUMPY")) kind = "a NumPy";
  if (has(0, "X\n\0\0\0"sv) || has(0, "RDX2\nX\n") || has(0, "RDX3\nX\n")) kind = "an R";
  if (has(0, "\xd0\xcf\x11\xe0")) kind = "an Excel";
  if (has(0, "\x89HDF")) kind = "an HDF5";
  if (kind) {
    throw Error(concat(path_, " is ", kind,
                       " binary file; save it as CSV, or a sparse matrix as Matrix Market"));
  }
  gzrewind(file_.get());
}

std::size_t InputFile::read(char* bytes, std::size_t count) {
  const std::size_t got = gzfread(bytes, 1, count, file_.get());
  int status = Z_OK;
  gzerror(file_.get(), &status);
  if (status == Z_ERRNO) throw Error(concat("cannot read ", path_, ": ", std::strerror(errno)));
  if (status == Z_BUF_ERROR) throw Error(path_ + " is truncated: its gzip stream ends early");
  if (status != Z_OK) throw Error(path_ + " is damaged: its gzip stream is not valid");
  return got;
}

void InputFile::seek(std::int64_t offset) {
  if (gzseek(file_.get(), offset, SEEK_SET) < 0) throw Error("cannot seek in " + path_);
}

bool InputFile::isCompressed() const { return gzdirect(file_.get()) == 0; }

std::int64_t InputFile::offsetOnDisk() const { return gzoffset(file_.get()); }

}  // namespace a2gd
