#include "io/csv/arff_header.hpp"

#include "io/numbers.hpp"
#include "io/words.hpp"

namespace a2gd {
namespace {

bool nextStatement(TextSource& source, std::string_view& line) {
  while (source.next(line)) {
    line = trimmed(withoutArffComment(line));
    if (!line.empty()) return true;
  }
  return false;
}

/// `line` is what follows @attribute.
void addAttribute(std::string_view line, const TextSource& source, ArffHeader& header) {
  std::optional<std::string> name =
      line.find_first_of("'\"") == 0 ? takeQuoted(line) : std::nullopt;
  if (!name) {
    name = line.substr(0, line.find_first_of(" \t{"));
    line.remove_prefix(name->size());
  }
  if (trimmed(line).empty()) source.fail("expected a name and a type after @attribute");
  header.names.push_back(*name);
  header.isNominal.push_back(trimmed(line)[0] == '{');
}

}  // namespace

std::string_view withoutArffComment(std::string_view line) {
  for (std::string_view rest = line; !rest.empty();) {
    if (rest[0] == '%') return line.substr(0, line.size() - rest.size());
    if ((rest[0] != '\'' && rest[0] != '"') || !takeQuoted(rest)) rest.remove_prefix(1);
  }
  return line;
}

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
