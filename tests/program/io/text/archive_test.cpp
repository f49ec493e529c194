#include <archive.h>
#include <archive_entry.h>

#include <utility>
#include <vector>

#include "io/text_source.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/random.hpp"

namespace a2gd::test {
namespace {

using Contents = std::vector<std::pair<std::string, std::string>>;

/// `format` and `filter` are libarchive's names.
std::string packed(const char* format, const char* filter, const Contents& members) {
  std::string bytes;
  const auto append = [](archive*, void* to, const void* block, std::size_t size) -> la_ssize_t {
    static_cast<std::string*>(to)->append(static_cast<const char*>(block), size);
    return static_cast<la_ssize_t>(size);
  };
  archive* writer = archive_write_new();
  EXPECT_EQ(archive_write_set_format_by_name(writer, format), ARCHIVE_OK);
  if (filter) archive_write_add_filter_by_name(writer, filter);
  archive_write_set_filter_option(writer, nullptr, "compression-level", "1");
  archive_write_set_bytes_per_block(writer, 0);
  archive_write_open(writer, &bytes, nullptr, append, nullptr);
  for (const auto& [name, content] : members) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, name.c_str());
    archive_entry_set_filetype(entry, name.back() == '/' ? AE_IFDIR : AE_IFREG);
    archive_entry_set_size(entry, static_cast<la_int64_t>(content.size()));
    archive_write_header(writer, entry);
    archive_write_data(writer, content.data(), content.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  return bytes;
}

std::string compressed(const char* filter, const std::string& content) {
  return packed("raw", filter, {{"data", content}});
}

std::string randomLines(int count) {
  RandomStream random(5, 0);
  std::string text;
  for (int i = 0; i < count; ++i) text += std::to_string(random.bits()) + '\n';
  return text;
}

class Archives : public testing::Test {
 protected:
  std::string write(const std::string& bytes) {
    return scratch_.write(concat('a', ++files_), bytes);
  }

  /// The text, read in shares, or the message of the error.
  static std::string outcome(const std::string& path, int parts = 1) {
    std::string text;
    try {
      for (int part = 0; part < parts; ++part) {
        TextSource source(path);
        source.keepShare(part, parts);
        for (std::string_view line; source.next(line);) text.append(line) += '\n';
      }
    } catch (const Error& error) {
      return error.what();
    }
    return text;
  }

  static std::vector<std::string> everyPacking(const std::string& text) {
    const Contents members{{"set/", ""}, {"set/README", "about"}, {"set/d.csv", text}};
    return {compressed("gzip", text),
            compressed("bzip2", text),
            compressed("xz", text),
            packed("zip", nullptr, members),
            packed("gnutar", "gzip", members),
            packed("pax", "xz", members),
            packed("zip", nullptr, {{"inner.zip", packed("zip", nullptr, members)}}),
            packed("ustar", "gzip", {{"d.bz2", compressed("bzip2", text)}})};
  }

 private:
  ScratchDirectory scratch_;
  int files_ = 0;
};

TEST_F(Archives, EveryPackingGivesTheSameLinesInAnyShares) {
  const std::string text = randomLines(12000);
  std::vector<std::string> files = everyPacking(text);
  files.push_back(compressed("zstd", text));
  files.push_back(compressed("compress", text));
  for (const char* filter : {"gzip", "bzip2", "xz"}) {
    files.push_back(compressed(filter, text.substr(0, 999)) + compressed(filter, text.substr(999)));
  }
  for (const std::string& bytes : files) {
    const std::string path = write(bytes);
    for (const int parts : {1, 4}) EXPECT_TRUE(outcome(path, parts) == text) << path;

    InputFile file(path);
    for (const std::int64_t offset : {200000, 70, 90}) {
      std::string piece(9, ' ');
      file.seek(offset);
      file.read(piece.data(), piece.size());
      EXPECT_EQ(piece, text.substr(offset, 9));
    }
  }
}

TEST_F(Archives, DamageGivesTheTrueTextOrAnError) {
  const std::string text = randomLines(100);
  RandomStream random(6, 0);
  for (const std::string& whole : everyPacking(text)) {
    for (int trial = 0; trial < 40; ++trial) {
      std::string bytes = whole;
      const std::size_t place = 10 + random.bits() % (bytes.size() - 10);
      if (trial % 2 == 0) {
        bytes.resize(place);
      } else {
        bytes[place] = static_cast<char>(~bytes[place]);
      }
      const std::string path = write(bytes);
      const std::string result = outcome(path);
      EXPECT_TRUE(result == text || contains(result, path)) << path << ": " << result;
    }
  }
}

TEST_F(Archives, ACutOrDamagedHeaderOfALaterStreamIsRefused) {
  for (const char* filter : {"gzip", "bzip2", "xz", "zstd"}) {
    const std::string first = compressed(filter, "1\n"), second = compressed(filter, "2\n");
    for (std::size_t place = 0; place < 9; ++place) {
      std::string flipped = second, zeroed = second;
      flipped[place] = static_cast<char>(~flipped[place]);
      std::fill_n(zeroed.begin(), place + 1, 0);
      for (const std::string& rest : {second.substr(0, place + 1), flipped, zeroed}) {
        const std::string result = outcome(write(first + rest));
        EXPECT_TRUE(result == "1\n2\n" || contains(result, "truncated"))
            << filter << place << result;
      }
    }
  }
  EXPECT_EQ(outcome(write(compressed("gzip", "1\n") + std::string(70000, 0))), "1\n");
}

TEST_F(Archives, PzstdPutsAFrameToSkipBeforeEachStream) {
  const std::string size("\x50\x2a\x4d\x18\4\0\0\0\x0f\0\0\0", 12);
  EXPECT_EQ(outcome(write(size + compressed("zstd", "1\n") + size + compressed("zstd", "2\n"))),
            "1\n2\n");
}

TEST_F(Archives, SeveralCandidatesAreListedAndOneCanBeChosen) {
  const std::string inner = packed("zip", nullptr, {{"x", "3\n"}, {"y", "4\n"}});
  const std::string path = write(packed("zip", nullptr,
                                        {{"a/train.csv", "1\n"},
                                         {"a/t:st.csv", "2\n"},
                                         {"b/train.csv", "5\n"},
                                         {"more.zip", inner},
                                         {"data.names", "words"},
                                         {"__MACOSX/a/._train.csv", "junk"}}));
  EXPECT_EQ(outcome(path),
            concat(path, " holds several files; choose one of:\n  ", path, ":a/train.csv\n  ", path,
                   ":a/t:st.csv\n  ", path, ":b/train.csv\n  ", path, ":more.zip"));
  EXPECT_EQ(outcome(path + ":a/train.csv"), "1\n");
  EXPECT_EQ(outcome(path + ":t:st.csv"), "2\n");
  EXPECT_EQ(outcome(path + ":more.zip:y"), "4\n");
  EXPECT_CONTAINS(outcome(path + ":more.zip"), path + ":more.zip:x\n");
  EXPECT_CONTAINS(outcome(path + ":train.csv"), "several files named train.csv");
  EXPECT_CONTAINS(outcome(path + ":other"), "no file named other; choose one of:");
  EXPECT_CONTAINS(outcome(path + ":a/train.csv:z"), "train.csv is not an archive");
  EXPECT_EQ(fileOf(path + ":t:st.csv"), path);
}

TEST_F(Archives, ACollectionArchiveMeansItsMatrix) {
  const std::string path = write(packed(
      "ustar", "gzip", {{"m/m_b.mtx", "b\n"}, {"m/m.mtx", "A\n"}, {"m/m_coord.mtx", "xy\n"}}));
  EXPECT_EQ(outcome(path), "A\n");
  EXPECT_EQ(InputFile(path).companion("_b"), path + ":m/m_b.mtx");
  EXPECT_EQ(InputFile(path).companion("_x"), "");
}

TEST_F(Archives, WhatCannotBeReadNamesTheCause) {
  EXPECT_CONTAINS(outcome(write(packed("zip", nullptr, {}))), "no data in it");
  EXPECT_CONTAINS(outcome(write(compressed("bzip2", ""))), "is empty");
  EXPECT_CONTAINS(outcome(write(packed("zip", nullptr, {{"[Content_Types].xml", "<a/>"}}))),
                  "spreadsheet");
  std::string wrapped = "1\n";
  for (int i = 0; i < 6; ++i) wrapped = compressed("gzip", wrapped);
  EXPECT_CONTAINS(outcome(write(wrapped)), "packed more than 5 times");
}

TEST_F(Archives, AFileThatExpandsEnormouslyIsRefusedEarly) {
  const std::string megabyte = compressed("zstd", std::string(1 << 20, '#') + '\n');
  std::string bytes;
  for (int i = 0; i < 100000; ++i) bytes += megabyte;
  for (const std::string& path : {write(bytes), write(packed("zip", nullptr, {{"d", bytes}}))}) {
    InputFile file(path);
    std::string message;
    try {
      file.seek(std::int64_t{1} << 28U);
    } catch (const Error& error) {
      message = error.what();
    }
    EXPECT_CONTAINS(message, "expands to more than 1100 times its size");
  }
}

}  // namespace
}  // namespace a2gd::test
