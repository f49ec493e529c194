#include <zlib.h>

#include <utility>
#include <vector>

#include "io/numbers.hpp"
#include "io/text_source.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/random.hpp"

namespace a2gd::test {
namespace {

using Lines = std::vector<std::string>;

class TextInput : public testing::Test {
 protected:
  std::string plain(const std::string& bytes) const { return scratch_.write("plain", bytes); }

  std::string gzipped(const std::string& bytes) const {
    gzFile file = gzopen(scratch_.path("packed").c_str(), "wb1");
    gzwrite(file, bytes.data(), static_cast<unsigned>(bytes.size()));
    gzclose(file);
    return scratch_.path("packed");
  }

  ScratchDirectory scratch_;
};

/// Reads a header and then each share in turn, and checks every line's number on the way.
Lines readInShares(const std::string& path, int parts = 1, int headerLines = 0) {
  Lines lines;
  for (int part = 0; part < parts; ++part) {
    TextSource source(path);
    std::string_view line;
    for (int i = 0; i < headerLines && source.next(line); ++i) {
      if (part == 0) lines.emplace_back(line);
    }
    source.keepShare(part, parts);
    while (source.next(line)) {
      lines.emplace_back(line);
      EXPECT_EQ(source.lineNumber(), static_cast<std::int64_t>(lines.size()));
    }
  }
  return lines;
}

std::string failureOf(const std::string& path, int parts = 1) {
  try {
    readInShares(path, parts);
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

std::string asUtf16(const std::string& latin1, bool bigEndian = false) {
  std::string bytes;
  for (const char c : latin1) bytes += bigEndian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST_F(TextInput, EveryEncodingGivesTheSameLines) {
  const Lines expected{"caf\xc3\xa9 1", "", "two 2"};
  const std::string latin1 = "caf\xe9 1\n\ntwo 2\n";
  for (const std::string& bytes :
       Lines{"caf\xc3\xa9 1\n\ntwo 2", "\357\273\277caf\xc3\xa9 1\r\n\r\ntwo 2\r\n",
             "caf\xe9 1\r\rtwo 2\r", "caf\xe9 1\n\ntwo 2\x1a", "\xff\xfe" + asUtf16(latin1),
             "\xfe\xff" + asUtf16(latin1, true), asUtf16(latin1), asUtf16(latin1, true),
             std::string("\xff\xfe\0\0", 4) + asUtf16(asUtf16(latin1))}) {
    EXPECT_EQ(readInShares(plain(bytes)), expected);
    EXPECT_EQ(readInShares(gzipped(bytes)), expected);
  }
}

TEST_F(TextInput, SharesHoldEachLineOnceAndInOrder) {
  for (int seed = 0; seed < 36; ++seed) {
    RandomStream random(seed, 0);
    const std::string lineEnd = Lines{"\n", "\r\n", "\r"}[seed % 3];
    const int count = seed < 24 ? 2 + seed : 30000;
    Lines lines(count);
    std::string text;
    for (std::string& line : lines) {
      const bool isLong = seed % 4 == 0 && random.bits() % count == 0;
      line.resize(isLong ? 150000 : random.bits() % 12);
      for (char& c : line) c = static_cast<char>('a' + random.bits() % 26);
      text += line + lineEnd;
    }
    for (const int parts : {2, 7, 23}) {
      SCOPED_TRACE(concat("seed ", seed, ", parts ", parts));
      EXPECT_TRUE(readInShares(plain(text), parts, seed % 2) == lines);
      EXPECT_TRUE(readInShares(gzipped(text), parts, seed % 2) == lines);
      EXPECT_TRUE(readInShares(plain("\xff\xfe" + asUtf16(text)), parts, seed % 2) == lines);
    }
  }
}

TEST_F(TextInput, UnusableFilesNameTheCause) {
  using namespace std::string_literals;
  EXPECT_CONTAINS(failureOf(scratch_.path("absent")), "absent: No such file");
  EXPECT_CONTAINS(failureOf(scratch_.path()), "directory");
  EXPECT_CONTAINS(failureOf(plain("")), "is empty");
  EXPECT_CONTAINS(failureOf(gzipped("")), "is empty");
  EXPECT_CONTAINS(failureOf(plain("\177ELF\2\1\1\0\0\0"s)), "binary");
  EXPECT_CONTAINS(failureOf(plain("BZh91AY&SY...")), "truncated");
  EXPECT_CONTAINS(failureOf(plain("\xff\xfex\0y"s)), "truncated");
  EXPECT_CONTAINS(failureOf(plain(std::string(400, '\n') + "a\0b\n"s), 3), "plain:401: binary");
  std::string packed = readFile(gzipped(std::string(999, 'x')));
  EXPECT_CONTAINS(failureOf(plain(packed.substr(0, packed.size() - 9))), "truncated");
  packed[packed.size() - 6] ^= 1;
  EXPECT_CONTAINS(failureOf(plain(packed)), "damaged");
}

TEST(Numbers, OnlyWholeFiniteWordsAreNumbers) {
  for (const auto& [word, value] : std::vector<std::pair<std::string, double>>{{"+1", 1},
                                                                               {"-.5", -.5},
                                                                               {"2.", 2},
                                                                               {"1.5D+2", 150},
                                                                               {"\u22123e1", -30},
                                                                               {"1e-999", 0}}) {
    EXPECT_EQ(parseReal(word), value) << word;
  }
  for (const char* word :
       {"", "+", "+-1", "1e", "1 ", "1,5", "nan", "-inf", "1e999", "0x10", "."}) {
    EXPECT_FALSE(parseReal(word)) << word;
  }
  EXPECT_EQ(parseReal("1,5", ','), 1.5);
  EXPECT_EQ(parseInteger("+12"), 12);
  for (const char* word : {"", "+-1", "1.0", "9223372036854775808"}) {
    EXPECT_FALSE(parseInteger(word)) << word;
  }
}

TEST(Numbers, FormattingRoundTrips) {
  RandomStream random(1, 0);
  for (int i = 0; i < 1000; ++i) {
    const double value = random.normal() * std::exp(100 * random.normal());
    EXPECT_EQ(parseReal(formatReal(value)), value);
  }
}

}  // namespace
}  // namespace a2gd::test
