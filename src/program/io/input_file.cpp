#include "io/input_file.hpp"

#include <filesystem>
#include <map>
#include <string_view>
#include <utility>

#include "io/bytes/member_choice.hpp"
#include "io/bytes/pipe_spool.hpp"
#include "support/error.hpp"

namespace a2gd {
namespace {

/// Enough for a compressed member of a zip file in a compressed tar file. An archive can hold
/// itself.
constexpr std::size_t kMostPackings = 5;

/// Listing a compressed archive takes a pass over it, and readers open a file several times.
std::map<std::string, std::vector<ArchiveMember>>& knownListings() {
  static std::map<std::string, std::vector<ArchiveMember>> byArchive;
  return byArchive;
}

}  // namespace

std::string fileOf(const std::string& path) {
  std::error_code ignored;
  for (std::size_t end = path.size(); end != std::string::npos && end > 0;
       end = path.rfind(':', end - 1)) {
    if (std::filesystem::exists(path.substr(0, end), ignored)) return path.substr(0, end);
  }
  // Other ranks than the first may have no standard input.
  return path.rfind(concat(kStandardInput, ':'), 0) == 0 ? kStandardInput : path;
}

InputFile::InputFile(std::string path) : request_(std::move(path)) {
  while (!unpack()) {
  }
  rejectForeignFormats();
}

/// Builds the layers from the start. Returns false if it used them up on listing an archive.
bool InputFile::unpack() {
  const std::string name = fileOf(request_);
  std::string_view wanted = request_;
  wanted.remove_prefix(std::min(name.size() + 1, wanted.size()));
  auto file = std::make_unique<FileStream>(name, openSpoolOrFile(name));
  gauge_ = file_ = file.get();
  layers_.clear();
  layers_.push_back(std::move(file));

  while (const Packing* packing = packingOf(layers_.back()->peek())) {
    if (layers_.size() > kMostPackings) {
      throw Error(concat(name, " is packed more than ", kMostPackings, " times over"));
    }
    ByteStream& packed = *layers_.back();
    if (!packing->hasMembers) {
      layers_.push_back(decompress(*packing, packed, *file_));
      continue;
    }
    const std::string key = concat(file_->identity(), ' ', packed.name());
    if (knownListings().count(key) == 0) {
      knownListings().emplace(key, listMembers(*packing, packed, *file_));
      return false;
    }
    neighbours_ = &knownListings()[key];
    const ArchiveMember member = chooseMember(packed.name(), *neighbours_, wanted);
    member_ = member.name;
    layers_.push_back(openMember(*packing, packed, *file_, member));
    if (layers_.back()->size()) gauge_ = layers_.back().get();
  }
  if (!wanted.empty()) {
    throw Error(concat("cannot read ", request_, ": ", path(), " is not an archive"));
  }
  return true;
}

void InputFile::rejectForeignFormats() {
  using namespace std::string_view_literals;
  const std::string_view start = layers_.back()->peek();
  const auto has = [start](std::size_t offset, std::string_view magic) {
    return start.size() >= offset && start.substr(offset, magic.size()) == magic;
  };
  if (has(0, "7z\xbc\xaf\x27\x1c") || has(0, "Rar!\x1a\x07")) {
    throw Error(path() + " is a 7z or RAR archive; unpack it first");
  }
  const char* kind = nullptr;
  if (has(0, "MATLAB ") && has(10, " MAT-file")) kind = "a MATLAB";
  if (has(0, "\x93NUMPY")) kind = "a NumPy";
  if (has(0, "X\n\0\0\0"sv) || has(0, "RDX2\nX\n") || has(0, "RDX3\nX\n")) kind = "an R";
  if (has(0, "\xd0\xcf\x11\xe0")) kind = "an Excel";
  if (has(0, "\x89HDF")) kind = "an HDF5";
  if (kind) {
    throw Error(concat(path(), " is ", kind,
                       " binary file; save it as CSV, or a sparse matrix as Matrix Market"));
  }
}

void InputFile::seek(std::int64_t offset) {
  if (!isPacked()) return file_->seek(offset);
  if (offset < layers_.back()->offset()) *this = InputFile(request_);
  layers_.back()->skip(offset - layers_.back()->offset());
}

std::string InputFile::companion(const std::string& suffix) const {
  if (!neighbours_) return {};
  const auto withoutExtension = [](const std::string& name) {
    return std::filesystem::path(name).replace_extension().string();
  };
  for (const ArchiveMember& other : *neighbours_) {
    if (withoutExtension(other.name) != withoutExtension(member_) + suffix) continue;
    return path().substr(0, path().size() - member_.size()) + other.name;
  }
  return {};
}

}  // namespace a2gd
