#include "io/bytes/member_choice.hpp"

#include <algorithm>
#include <cctype>
#include <filesystem>

#include "support/error.hpp"

namespace a2gd {
namespace {

using Members = std::vector<ArchiveMember>;

template <class Test>
Members membersThat(const Members& members, Test test) {
  Members found;
  for (const ArchiveMember& member : members) {
    if (test(std::filesystem::path(member.name))) found.push_back(member);
  }
  return found;
}

bool isAmong(std::string word, std::initializer_list<std::string_view> lowerCaseWords) {
  for (char& c : word) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return std::find(lowerCaseWords.begin(), lowerCaseWords.end(), word) != lowerCaseWords.end();
}

/// Not a description, and not one of the hidden files that macOS and Windows add.
bool mayBeData(const std::filesystem::path& name) {
  return name.filename().string().rfind('.', 0) != 0 &&
         !isAmong(name.filename(), {"index", "thumbs.db", "desktop.ini"}) &&
         !isAmong(name.stem(), {"readme", "license", "licence", "copying", "citation"}) &&
         !isAmong(name.extension(), {".names", ".info", ".md", ".pdf", ".doc", ".docx", ".html",
                                     ".png", ".jpg", ".geo"});
}

/// The collection keeps NAME/NAME.mtx beside NAME/NAME_b.mtx and others.
bool isCollectionMatrix(const std::filesystem::path& name) {
  return isAmong(name.extension(), {".mtx", ".rb"}) && name.stem() == name.parent_path().filename();
}

bool marksSpreadsheet(const std::filesystem::path& name) {
  return name == "[Content_Types].xml" || name == "META-INF/manifest.xml";
}

std::string offerMembers(const std::string& archive, const Members& members) {
  constexpr std::size_t kMostOffered = 20;
  std::string text = "; choose one of:";
  for (std::size_t i = 0; i < std::min(members.size(), kMostOffered); ++i) {
    text += concat("\n  ", archive, ':', members[i].name);
  }
  if (members.size() > kMostOffered) {
    text += concat("\n  and ", members.size() - kMostOffered, " more");
  }
  return text;
}

/// tar appends a changed file, so the last of one name counts.
bool isOneFile(const Members& members) {
  return !members.empty() && std::all_of(members.begin(), members.end(), [&](const auto& member) {
    return member.name == members[0].name;
  });
}

ArchiveMember takeNamedMember(const std::string& archive, const Members& members,
                              std::string_view& wanted) {
  // A colon may be part of the name, or lead on into an inner archive.
  for (std::size_t end = wanted.size(); end != std::string_view::npos && end > 0;
       end = wanted.rfind(':', end - 1)) {
    const std::filesystem::path name = std::filesystem::path(wanted.substr(0, end));
    Members found = membersThat(members, [&](const auto& each) {
      return each.lexically_normal() == name.lexically_normal();
    });
    if (found.empty()) {
      found = membersThat(members, [&](const auto& each) { return each.filename() == name; });
    }
    if (found.empty()) continue;
    if (!isOneFile(found)) {
      throw Error(concat(archive, " holds several files named ", name.string(),
                         offerMembers(archive, found)));
    }
    wanted.remove_prefix(std::min(end + 1, wanted.size()));
    return found.back();
  }
  throw Error(concat(archive, " holds no file named ", wanted, offerMembers(archive, members)));
}

}  // namespace

ArchiveMember chooseMember(const std::string& archive, const Members& members,
                           std::string_view& wanted) {
  if (members.empty()) throw Error(archive + " is an archive with no data in it");
  if (!wanted.empty()) return takeNamedMember(archive, members, wanted);
  if (!membersThat(members, marksSpreadsheet).empty()) {
    throw Error(archive + " is a spreadsheet or document; save it as CSV");
  }
  Members candidates = membersThat(members, isCollectionMatrix);
  if (!isOneFile(candidates)) candidates = membersThat(members, mayBeData);
  if (candidates.empty()) candidates = members;
  if (isOneFile(candidates)) return candidates.back();
  throw Error(concat(archive, " holds several files", offerMembers(archive, candidates)));
}

}  // namespace a2gd
