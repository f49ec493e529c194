#include "io/gmsh_input.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "io/numbers.hpp"
#include "io/text_source.hpp"

namespace a2gd {
namespace {

constexpr const char* kGmshEndsEarly = "the file is truncated: it ends inside a section";

class GmshText final : public GmshInput {
 public:
  explicit GmshText(const std::string& path) : source_(path) {}

  bool isBinary() const override { return false; }

  std::string_view line() override {
    endRecord();
    for (std::string_view text; source_.next(text);) {
      if (!trimmed(text).empty()) return trimmed(text);
    }
    return {};
  }

  void beginRecord() override {
    if (rest_.empty()) rest_ = line();
    if (rest_.empty()) fail(kGmshEndsEarly);
    if (rest_[0] == '$') fail(excerpt(rest_) + " comes before all that the section declares");
  }

  void endRecord() override {
    if (!rest_.empty()) fail(concat("unexpected ", excerpt(takeWord(rest_)), " ends the line"));
  }

  std::int64_t integer() override {
    const std::string_view text = word();
    const std::optional<std::int64_t> value = parseInteger(text);
    if (!value) fail("expected a whole number, not " + excerpt(text));
    return *value;
  }

  std::int64_t size() override {
    const std::int64_t value = integer();
    if (value < 0) fail(concat("a count or tag cannot be ", value));
    return value;
  }

  double real() override {
    const std::string_view text = word();
    const std::optional<double> value = parseReal(text);
    if (!value) fail("expected a finite number, not " + excerpt(text));
    return *value;
  }

  std::int64_t position() const override { return source_.lineNumber(); }
  Error errorAt(std::int64_t place, const std::string& message) const override {
    return Error::at(source_.path(), place, message);
  }

 private:
  std::string_view word() {
    if (rest_.empty()) fail("the line has too few numbers");
    return takeWord(rest_);
  }

  TextSource source_;
  std::string_view rest_;  ///< of the current record
};

class GmshBinary final : public GmshInput {
 public:
  explicit GmshBinary(const std::string& path) : file_(path) {}

  bool isBinary() const override { return true; }

  std::string_view line() override {
    // Skipped sections hold binary data, whose "lines" can have any length.
    constexpr std::size_t kKept = 256;
    line_.clear();
    for (char c = 0; read(&c, 1) && (c != '\n' || line_.empty());) {
      const bool blank = c == '\n' || c == '\r' || (line_.empty() && isBlank(c));
      if (!blank && line_.size() < kKept) line_ += c;
    }
    return trimmed(line_);
  }

  std::int64_t integer() override { return number<std::int32_t>(); }

  std::int64_t size() override {
    const std::int64_t value = wideSizes_ ? number<std::int64_t>() : number<std::int32_t>();
    if (value < 0) fail(concat("a count or tag cannot be ", value));
    return value;
  }

  double real() override {
    const auto value = number<double>();
    if (!std::isfinite(value)) fail(concat("expected a finite number, not ", value));
    return value;
  }

  std::int64_t position() const override { return offset_; }
  Error errorAt(std::int64_t place, const std::string& message) const override {
    return Error(concat(file_.path(), ": byte ", place, ": ", message));
  }

 private:
  void readByteOrder(std::int64_t sizeWidth) override {
    // In version 2 the header gives the width of a real, and every count is an int.
    if (sizeWidth != 8 && (sizeWidth != 4 || version() == GmshVersion::k2)) {
      fail(concat("a data size of ", sizeWidth, " bytes is not supported"));
    }
    wideSizes_ = version() != GmshVersion::k2 && sizeWidth == 8;
    const std::int64_t one = integer();
    swapBytes_ = one == 1 << 24;
    if (one != 1 && !swapBytes_) fail("the binary header is damaged");
  }

  bool read(char* bytes, std::size_t count) {
    const std::size_t got = file_.read(bytes, count);
    offset_ += static_cast<std::int64_t>(got);
    return got == count;
  }

  template <class T>
  T number() {
    std::array<char, sizeof(T)> bytes{};
    if (!read(bytes.data(), bytes.size())) fail(kGmshEndsEarly);
    if (swapBytes_) std::reverse(bytes.begin(), bytes.end());
    T value{};
    std::memcpy(&value, bytes.data(), sizeof value);
    return value;
  }

  InputFile file_;
  std::string line_;
  std::int64_t offset_ = 0;
  bool wideSizes_ = true;
  bool swapBytes_ = false;
};

bool declaresBinaryMesh(const std::string& path) {
  GmshBinary start(path);
  if (start.line() != "$MeshFormat") return false;
  std::string_view format = start.line();
  takeWord(format);
  return takeWord(format) == "1";
}

}  // namespace

std::unique_ptr<GmshInput> GmshInput::open(const std::string& path) {
  std::unique_ptr<GmshInput> input;
  if (declaresBinaryMesh(path)) {
    input = std::make_unique<GmshBinary>(path);
  } else {
    input = std::make_unique<GmshText>(path);
  }
  input->readFormat();
  return input;
}

void GmshInput::expect(std::string_view marker) {
  const std::string_view found = line();
  if (found.empty()) fail(kGmshEndsEarly);
  if (found != marker) fail(concat("expected ", marker, ", not ", excerpt(found)));
}

void GmshInput::readFormat() {
  std::string_view first = line();
  while (first == "$Comments") {
    while (!first.empty() && first != "$EndComments") first = line();
    first = line();
  }
  if (first != "$MeshFormat") {
    fail(
        "not a Gmsh mesh of format 2 or 4, which starts with $MeshFormat; "
        "'gmsh -2' makes one from a .geo file");
  }
  std::string_view format = line();
  const std::string_view version = takeWord(format);
  const double number = parseReal(version).value_or(0);
  if (number != 4 && number != 4.1 && (number < 2 || number > 2.2)) {
    fail(concat("Gmsh format ", excerpt(version), " is not supported; save as 4.1 or 2.2"));
  }
  version_ = number < 4 ? GmshVersion::k2 : number == 4 ? GmshVersion::k40 : GmshVersion::k41;
  if (takeWord(format) != (isBinary() ? "1" : "0")) {
    fail("the file type must be 0 for text, or 1 for a file that is binary from its first byte");
  }
  readByteOrder(parseInteger(takeWord(format)).value_or(0));
  expect("$EndMeshFormat");
}

}  // namespace a2gd
