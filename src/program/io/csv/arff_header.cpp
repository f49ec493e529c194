#include "io/csv/arff_header.hpp"

#include "io/numbers.hpp"
#include "io/words.hpp"

namespace a2gd {
namespace {

bool nextStatement(TextSource& source, std::string_view& line) {
  while (source.next(line)) {
    line = trimmed(line);
    if (!line.empty() && line[0] != '%') return true;
  }
  return false;
}

/// `line` is what follows @attribute.
void addAttribute(std::string_view line, const TextSource& source, ArffHeader& header) {
  const std::size_t quotes = line.find_first_of("'\"") == 0 ? 1 : 0;
  const std::size_t end = quotes > 0 ? line.find(line[0], 1) : line.find_first_of(" \t{");
  if (end == std::string_view::npos) source.fail("expected a name and a type after @attribute");
  header.names.emplace_back(line.substr(quotes, end - quotes));
  header.isNominal.push_back(trimmed(line.substr(end + quotes)).substr(0, 1) == "{");
}

}  // namespace

bool opensArff(std::string_view line) { return foldCase(takeWord(line)) == "@relation"; }

std::optional<ArffHeader> readArffHeader(TextSource& source) {
  std::string_view line;
  if (!nextStatement(source, line) || !opensArff(line)) return std::nullopt;
  ArffHeader header;
  while (nextStatement(source, line)) {
    const std::string keyword = foldCase(takeWord(line));
    if (keyword == "@end") source.fail("ARFF's relational attributes cannot be read");
    if (keyword == "@attribute") addAttribute(trimmed(line), source, header);
    if (keyword != "@data") continue;
    header.lastLine = source.mark();
    if (header.names.empty()) source.fail("no @attribute comes before @data");
    if (nextStatement(source, line) && line[0] == '{') {
      source.fail("ARFF's sparse rows cannot be read; save the file as LIBSVM");
    }
    return header;
  }
  source.fail("this ARFF file has no line @data");
}

}  // namespace a2gd
