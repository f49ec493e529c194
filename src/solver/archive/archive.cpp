#include "archive/archive.hpp"

#include <cinttypes>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <optional>

#include "archive/vec_bytes.hpp"
#include "support/collective.hpp"
#include "support/hash.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

constexpr std::string_view kMagic = "A2GD checkpoint ";

std::string cannotWrite(int code) { return concat("cannot write: ", std::strerror(code)); }

bool startsWithMagic(std::istream& in) {
  std::string start(kMagic.size(), '\0');
  in.read(start.data(), static_cast<std::streamsize>(start.size()));
  return start == kMagic;
}

}  // namespace

Error Archive::fault(const std::string& what) const {
  return Error(concat("checkpoint ", path_, ": ", what), PETSC_ERR_FILE_UNEXPECTED);
}

std::string Archive::header() const {
  std::string lines;
  for (const auto& [name, value] : numbers_) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof(bits));
    lines += name + ' ' + std::to_string(bits) + '\n';
  }
  return std::string(kMagic) + std::to_string(kFormat) + ' ' + std::to_string(lines.size()) + ' ' +
         std::to_string(hashOf(lines)) + '\n' + lines;
}

void Archive::requireNoOtherFile() const {
  onRoot(comm_, [&] {
    std::error_code ignored;
    std::ifstream old(path_, std::ios::binary);
    if (old && std::filesystem::file_size(path_, ignored) != 0 && !startsWithMagic(old)) {
      throw fault("this file is not a checkpoint, and would be overwritten");
    }
  });
}

void Archive::requireWritable(MPI_Comm comm, const std::string& path) {
  const Archive archive(comm, path, Mode::write);
  archive.requireNoOtherFile();
  onRoot(comm, [&] {
    const int failure = Replacement(path, 0).failure();
    if (failure != 0 && failure != ENOSPC && failure != EDQUOT)
      throw archive.fault(cannotWrite(failure));
  });
}

void Archive::save(MPI_Comm comm, const std::string& path,
                   const std::function<void(Archive&)>& persist) {
  Archive archive(comm, path, Mode::list);
  archive.requireNoOtherFile();
  persist(archive);
  archive("vector_bytes", archive.vectorBytes_);
  std::optional<Replacement> file;
  if (rankOf(comm) == 0) {
    const std::string header = archive.header();
    archive.out_ =
        &file.emplace(path, header.size() + static_cast<std::uintmax_t>(archive.vectorBytes_));
    file->write(header);
  }
  archive.mode_ = Mode::write;
  persist(archive);
  collectively(comm, [&] {
    if (!file) return;
    file->commit();
    if (file->failure() != 0) throw archive.fault(cannotWrite(file->failure()));
  });
}

Archive::Archive(MPI_Comm comm, std::string path) : Archive(comm, std::move(path), Mode::read) {
  readHeader();
}

void Archive::readHeader() {
  std::string lines;
  std::uintmax_t size = 0;
  onRoot(comm_, [&] {
    std::ifstream& in = in_;
    in.open(path_, std::ios::binary);
    std::error_code code;
    size = std::filesystem::file_size(path_, code);
    if (!in || code) throw fault("cannot read: " + (code ? code.message() : std::strerror(errno)));
    if (!startsWithMagic(in)) throw fault("this file is not a checkpoint, or is truncated");
    in.imbue(std::locale::classic());
    std::uint64_t format = 0, length = 0, hash = 0;
    if (in >> format && format > kFormat) {
      throw fault(concat("its format ", format, " is newer than this library's, ", kFormat));
    }
    if (!(in >> length >> hash) || in.get() != '\n' || length > size)
      throw fault("it is truncated");
    lines.resize(length);
    if (!in.read(lines.data(), static_cast<std::streamsize>(length)))
      throw fault("it is truncated");
    if (hashOf(lines) != hash) throw fault("it is damaged");
    headerBytes_ = in.tellg();
    format_ = static_cast<int>(format);
  });
  checkMpi(MPI_Bcast(&format_, 1, MPI_INT, 0, comm_));
  broadcast(comm_, lines, 0);
  std::istringstream in(lines);
  in.imbue(std::locale::classic());
  std::string name;
  for (std::uint64_t bits = 0; in >> name >> bits;)
    std::memcpy(&numbers_[name], &bits, sizeof(bits));
  (*this)("vector_bytes", vectorBytes_);
  onRoot(comm_, [&] {
    const auto whole = headerBytes_ + static_cast<std::uintmax_t>(vectorBytes_);
    if (size < whole) throw fault(concat("it is truncated: ", size, " of ", whole, " bytes"));
  });
}

Archive& Archive::vec(const std::string& name, Vec values) {
  if (!values) return *this;
  if (mode_ == Mode::list) {
    (*this)(name + ".offset", vectorBytes_);
    vectorBytes_ += sizeof(double) * (1.0 + globalSize(values));
  } else {
    isReading() ? readVec(name, values) : writeVec(name, values);
  }
  return *this;
}

void Archive::writeVec(const std::string& name, Vec values) {
  Hash checksum = Hash().add(prefix_ + name);
  sendBytes(values, [&](const std::string& piece) {
    checksum.add(piece);
    out_->write(piece);
  });
  if (out_) out_->write(bigEndianBytes(checksum.bits()));
}

void Archive::readVec(const std::string& name, Vec values) {
  if (!has(name + ".offset")) throw fault("it lacks the vector " + prefix_ + name);
  double offset = 0, sum = 0;
  (*this)(name + ".offset", offset)(name + ".sum", sum);
  in_.clear();
  in_.seekg(static_cast<std::streamoff>(offset) + static_cast<std::streamoff>(headerBytes_));
  const auto read = [this](std::string& bytes) {
    in_.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  };
  Hash checksum = Hash().add(prefix_ + name);
  receiveBytes(values, [&](std::string& piece) {
    read(piece);
    checksum.add(piece);
  });
  const bool hasSum = format_ == 1 && std::abs(norm1(values) - sum) <= 1e-10 * sum;
  onRoot(comm_, [&] {
    std::string saved(format_ == 1 ? 0 : sizeof(std::uint64_t), '\0');
    read(saved);
    if (!in_ || !(hasSum || saved == bigEndianBytes(checksum.bits()))) throw fault("it is damaged");
  });
}

}  // namespace a2gd
