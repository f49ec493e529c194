#include "archive/archive.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cinttypes>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "support/collective.hpp"
#include "support/hash.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

constexpr std::string_view kMagic = "A2GD checkpoint ";

std::string partialOf(const std::string& path) { return path + ".partial"; }

bool startsWithMagic(std::istream& in) {
  std::string start(kMagic.size(), '\0');
  in.read(start.data(), static_cast<std::streamsize>(start.size()));
  return start == kMagic;
}

}  // namespace

Error Archive::fault(const std::string& what) const {
  return Error(concat("checkpoint ", path_, ": ", what), PETSC_ERR_FILE_UNEXPECTED);
}

void Archive::open(const std::string& path) {
  A2GD_CALL(PetscViewerCreate(comm_, viewer_.out()));
  A2GD_CALL(PetscViewerSetType(viewer_, PETSCVIEWERBINARY));
  A2GD_CALL(PetscViewerBinarySetSkipInfo(viewer_, PETSC_TRUE));
  A2GD_CALL(PetscViewerBinarySetSkipOptions(viewer_, PETSC_TRUE));
  A2GD_CALL(PetscViewerFileSetMode(viewer_, isReading() ? FILE_MODE_READ : FILE_MODE_WRITE));
  A2GD_CALL(PetscViewerFileSetName(viewer_, path.c_str()));
  // The application's -viewer_binary_ options must not change the format.
  A2GD_CALL(PetscObjectSetOptionsPrefix(asObject(viewer_.get()), "a2gd_checkpoint_"));
  // A Vec's own header would depend on the width of PetscInt.
  A2GD_CALL(PetscViewerBinarySetSkipHeader(viewer_, PETSC_TRUE));
  A2GD_CALL(PetscViewerSetUp(viewer_));
}

int Archive::descriptor() const {
  int file = -1;
  A2GD_CALL(PetscViewerBinaryGetDescriptor(viewer_, &file));
  return file;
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

void Archive::requireWritable(MPI_Comm comm, const std::string& path) {
  const Archive archive(comm, path, Mode::write);
  onRoot(comm, [&] {
    std::error_code ignored;
    std::ifstream old(path, std::ios::binary);
    if (old && std::filesystem::file_size(path, ignored) != 0 && !startsWithMagic(old)) {
      throw archive.fault("this file is not a checkpoint, and would be overwritten");
    }
    if (!std::ofstream(partialOf(path))) {
      throw archive.fault(concat("cannot write: ", std::strerror(errno)));
    }
    std::filesystem::remove(partialOf(path), ignored);
  });
}

void Archive::save(MPI_Comm comm, const std::string& path,
                   const std::function<void(Archive&)>& persist) {
  requireWritable(comm, path);
  Archive archive(comm, path, Mode::list);
  persist(archive);
  archive("vector_bytes", archive.vectorBytes_);
  const std::string header = archive.header(), partial = partialOf(path);
  const auto check = [&](int code) {
    if (code == 0) return;
    unlink(partial.c_str());
    throw archive.fault(concat("cannot write: ", std::strerror(code)));
  };

  archive.mode_ = Mode::write;
  archive.open(partial);
  const int file = archive.descriptor();
  // Only rank 0 writes. Were the disk to fill up under it, the others would wait for ever.
  onRoot(comm, [&] {
    check(posix_fallocate(file, 0, static_cast<off_t>(archive.vectorBytes_) + header.size()));
  });
  A2GD_CALL(PetscViewerBinaryWrite(archive.viewer_, header.data(), header.size(), PETSC_CHAR));
  persist(archive);
  onRoot(comm, [&] {
    check(fsync(file) == 0 ? 0 : errno);
    check(std::rename(partial.c_str(), path.c_str()) == 0 ? 0 : errno);
  });
}

Archive::Archive(MPI_Comm comm, std::string path) : Archive(comm, std::move(path), Mode::read) {
  readHeader();
  open(path_);
}

void Archive::readHeader() {
  std::string lines;
  std::uintmax_t size = 0;
  onRoot(comm_, [&] {
    std::ifstream in(path_, std::ios::binary);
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
  });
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
  double offset = vectorBytes_, sum = mode_ == Mode::list ? norm1(values) : 0;
  if (isReading() && !has(name + ".offset")) throw fault("it lacks the vector " + prefix_ + name);
  if (mode_ != Mode::write) (*this)(name + ".offset", offset)(name + ".sum", sum);
  // VECNEST has no binary form. VecView() is better for the rest: a DMDA's order is the grid's.
  const bool isNested = hasType(values, VECNEST);
  const PetscInt first = firstIndex(values), size = globalSize(values);
  if (mode_ == Mode::list) {
    vectorBytes_ += static_cast<double>(sizeof(double)) * size;
  } else if (mode_ == Mode::write) {
    A2GD_CALL(isNested ? PetscViewerBinaryWriteAll(viewer_, ReadArray(values).data(),
                                                   localSize(values), first, size, PETSC_SCALAR)
                       : VecView(values, viewer_));
  } else {
    const int file = descriptor();
    if (rankOf(comm_) == 0) lseek(file, static_cast<off_t>(offset) + headerBytes_, SEEK_SET);
    A2GD_CALL(isNested ? PetscViewerBinaryReadAll(viewer_, WriteArray(values).data(),
                                                  localSize(values), first, size, PETSC_SCALAR)
                       : VecLoad(values, viewer_));
    if (!(std::abs(norm1(values) - sum) <= 1e-10 * sum)) throw fault("it is damaged");
  }
  return *this;
}

}  // namespace a2gd
