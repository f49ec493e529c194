#include "io/rutherford_boeing.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cstring>
#include <memory>
#include <optional>

#include "io/numbers.hpp"
#include "io/text_source.hpp"
#include "support/collective.hpp"

#if defined(A2GD_HAVE_RBIO)
#include <RBio.h>
#include <sys/mman.h>
#endif

namespace a2gd {
namespace {

struct BoeingHeader {
  std::string type;                      ///< such as "rsa": real, symmetric, assembled
  std::array<std::int64_t, 3> sizes{};   ///< rows, columns and stored entries
  std::array<std::int64_t, 3> widths{};  ///< of a pointer, an index and a value; 0 if not stated
  bool describesRhs = false;             ///< on a fifth line, in Harwell-Boeing files
};

/// The width in a Fortran format such as "(16I5)" or "(1P,4E20.12)", which is removed from `line`.
std::int64_t takeFieldWidth(std::string_view& line) {
  const std::string_view format = line.substr(0, line.find(')'));
  line.remove_prefix(std::min(line.size(), format.size() + 1));
  const std::size_t letter = format.find_first_of("IiEeDdFfGg");
  if (letter == std::string_view::npos) return 0;
  const std::string_view width = format.substr(letter + 1);
  return parseInteger(width.substr(0, width.find('.'))).value_or(0);
}

std::optional<BoeingHeader> readBoeingHeader(TextSource& source) {
  BoeingHeader header;
  std::string_view line;
  if (!source.next(line) || !source.next(line)) return std::nullopt;
  for (int i = 0; i < 4; ++i) {
    if (!parseInteger(takeWord(line))) return std::nullopt;
  }
  header.describesRhs = parseInteger(takeWord(line)).value_or(0) > 0;
  if (!source.next(line)) return std::nullopt;
  std::string& type = header.type = takeWord(line);
  for (char& c : type) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  if (type.size() != 3 || !std::strchr("rcipq", type[0]) || !std::strchr("suhzr", type[1]) ||
      !std::strchr("ae", type[2])) {
    return std::nullopt;
  }
  for (std::int64_t& size : header.sizes) size = parseInteger(takeWord(line)).value_or(-1);
  if (!source.next(line) || trimmed(line).substr(0, 1) != "(") return std::nullopt;
  for (std::int64_t& width : header.widths) width = takeFieldWidth(line);
  return header;
}

#if defined(A2GD_HAVE_RBIO)

/// Old Fortran writes a blank for the plus sign or the leading zero of an exponent, as in 0.4E 01.
std::string withFilledExponents(std::string_view written) {
  std::string line(written);
  for (std::size_t at = 0; (at = line.find_first_of("EeDd", at)) != std::string::npos;) {
    if (++at < line.size() && line[at] == ' ') line[at] = '+';
    if (at + 2 < line.size() && !isDigit(line[at]) && line[at + 1] == ' ' && isDigit(line[at + 2]))
      line[at + 1] = '0';
  }
  return line;
}

/// An exponent of three digits takes the place of its letter, as in 0.1-100.
std::optional<double> parseFortranReal(std::string_view field) {
  if (const std::optional<double> value = parseReal(field)) return value;
  const std::size_t sign = field.find_first_of("+-", 1);
  if (sign == std::string_view::npos) return std::nullopt;
  return parseReal(std::string(field).insert(sign, "e"));
}

/// The numbers of a line: its words, or its fields of `width` where Fortran let them touch.
std::vector<std::string_view> boeingFields(std::string_view line, std::int64_t width) {
  std::vector<std::string_view> fields;
  for (std::string_view rest = line; !trimmed(rest).empty();) fields.push_back(takeWord(rest));
  const auto touches = [width](std::string_view word) {
    return static_cast<std::int64_t>(word.size()) > width;
  };
  if (width <= 0 || std::none_of(fields.begin(), fields.end(), touches)) return fields;
  fields.clear();
  for (; !trimmed(line).empty(); line.remove_prefix(std::min<std::size_t>(width, line.size()))) {
    fields.push_back(trimmed(line.substr(0, width)));
  }
  return fields;
}

/// RBio opens a file by its name, wants plain text with blanks between the numbers, and trusts the
/// header's sizes. This is such a file, in memory, with every number that the header promises.
class RbioInput {
 public:
  RbioInput(TextSource& source, const BoeingHeader& header) : source_(source) {
    const auto [rows, columns, entries] = header.sizes;
    std::string_view skipped;
    if (header.describesRhs) source.next(skipped);
    put(concat("title\n0 0 0 0\n", header.type, ' ', rows, ' ', columns, ' ', entries, " 0\n",
               std::string(72, ' '), '\n'));
    copyNumbers("column pointers", columns + 1, header.widths[0], entries + 1);
    copyNumbers("row indices", entries, header.widths[1], rows);
    if (header.type[0] != 'p') copyNumbers("values", entries, header.widths[2], std::nullopt);
  }

  std::string path() const { return concat("/proc/self/fd/", file_.get()); }

 private:
  void put(std::string_view text) const {
    if (file_.write(text)) return;
    throw Error(concat("cannot hold ", source_.path(), " in memory: ", std::strerror(errno)));
  }

  /// With `most`, they are whole numbers from 1 to that.
  void copyNumbers(const char* what, std::int64_t count, std::int64_t width,
                   std::optional<std::int64_t> most) {
    constexpr std::size_t kBlockSize = std::size_t{1} << 16U;
    std::string text;
    for (std::string_view line; count > 0;) {
      if (!source_.next(line)) source_.fail(concat("the file is truncated in the ", what));
      const std::string filled = withFilledExponents(line);
      for (const std::string_view field : boeingFields(filled, width)) {
        if (--count < 0) source_.fail(concat("more ", what, " than the header calls for"));
        const std::optional<std::int64_t> index = parseInteger(field);
        const std::optional<double> value = parseFortranReal(field);
        if (most ? !index || *index < 1 || *index > *most : !value) {
          source_.fail(concat(excerpt(field), " among the ", what, " is not a ",
                              most ? concat("whole number from 1 to ", *most) : "finite number"));
        }
        text.append(most ? std::to_string(*index) : formatReal(*value)) += '\n';
      }
      if (count == 0 || text.size() > kBlockSize) put(std::exchange(text, {}));
    }
  }

  TextSource& source_;
  Descriptor file_{memfd_create("a2gd", 0)};
};

const char* rbioFault(std::int64_t status) {
  switch (status) {
    case RBIO_CP_INVALID:
      return "the column pointers do not rise from 1 to one past the number of entries";
    case RBIO_DUPLICATE:
      return "a column lists a row twice";
    case RBIO_JUMBLED:
      return "a column does not list its rows in rising order";
    case RBIO_EXTRANEOUS:
      return "symmetric storage lists the lower triangle, but there are entries above the diagonal";
    case RBIO_OUT_OF_MEMORY:
      return "out of memory";
    default:
      return "RBio cannot read it";
  }
}

void readWithRbio(TextSource& source, const BoeingHeader& header, MatrixEntries& entries) {
  const RbioInput input(source, header);
  entries.requireModestSize(header.sizes[2]);
  std::array<char, 73> title{}, key{}, type{};
  std::int64_t rows = 0, columns = 0, valueKind = 0, symmetry = 0, room = 0, zeros = 0;
  std::int64_t *starts = nullptr, *indices = nullptr;
  double* values = nullptr;
  const std::int64_t status =
      RBread(input.path().data(), /*build_upper=*/1, /*zero_handling=*/0, title.data(), key.data(),
             type.data(), &rows, &columns, &valueKind, &symmetry, &room, &zeros, &starts, &indices,
             &values, nullptr, nullptr, nullptr);
  if (status != RBIO_OK) throw Error(concat(source.path(), ": ", rbioFault(status)));
  using Block = std::unique_ptr<void, void* (*)(void*)>;
  const std::array<Block, 3> owners{
      {{starts, SuiteSparse_free}, {indices, SuiteSparse_free}, {values, SuiteSparse_free}}};
  for (PetscInt column = 0; column < columns; ++column) {
    for (std::int64_t k = starts[column]; k < starts[column + 1]; ++k) {
      entries.add(indices[k], column, values[k]);
    }
  }
}

#else

void readWithRbio(TextSource& source, const BoeingHeader&, MatrixEntries&) {
  throw Error(source.path() +
              " is a Rutherford-Boeing matrix, and this a2gd was built without "
              "SuiteSparse's RBio; save the matrix as Matrix Market");
}

#endif

MatrixEntries readBoeingShare(const std::string& path, bool takesEntries) {
  constexpr std::int64_t kTypeLine = 3;
  TextSource source(path);
  const std::optional<BoeingHeader> header = readBoeingHeader(source);
  if (!header) source.fail("expected a Rutherford-Boeing header");
  const auto require = [&](bool holds, const char* fault) {
    if (!holds) source.failAt(kTypeLine, fault);
  };
  const std::string& type = header->type;
  const auto [rows, columns, stored] = header->sizes;
  require(type[0] != 'c', "the matrix is complex; only real ones are supported");
  require(type[0] != 'q', "the matrix's values are in another file; save it as Matrix Market");
  require(type[2] != 'e', "the matrix is a list of element matrices; assemble it first");
  require(std::min(rows, columns) > 0 &&
              std::max(rows, columns) <= MatrixEntries::kLargestDimension && stored >= 0 &&
              stored < INT64_MAX,
          "expected the numbers of rows, columns and entries, within PETSc's indices");
  require(rows == columns || type[1] == 'u' || type[1] == 'r',
          "the matrix is not square, but its storage is symmetric");

  MatrixEntries entries;
  entries.origin = concat(source.path(), ':', kTypeLine);
  entries.rowCount = rows;
  entries.columnCount = columns;
  entries.symmetric = type[1] == 's' || type[1] == 'h';
  entries.pattern = type[0] == 'p';
  if (takesEntries) readWithRbio(source, *header, entries);
  return entries;
}

}  // namespace

bool hasRutherfordBoeingHeader(const std::string& path) {
  TextSource source(path);
  return readBoeingHeader(source).has_value();
}

MatrixEntries readRutherfordBoeing(MPI_Comm comm, const std::string& path) {
  MatrixEntries entries;
  collectively(comm, [&] { entries = readBoeingShare(path, rankOf(comm) == 0); });
  return entries;
}

}  // namespace a2gd
