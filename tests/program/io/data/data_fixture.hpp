// Reads data that a test spells out, on every rank.
#pragma once

#include "io/data_set.hpp"
#include "support/exchange.hpp"
#include "support/petsc_test.hpp"

namespace a2gd::test {

using Cases = std::vector<std::pair<std::string, std::string>>;
using Words = std::vector<std::string>;

/// The rows of all ranks, as "+ 0:1.5 2:1|- 1:3|". More than two classes are A, B, C, ..., and an
/// unknown one is '?'.
inline std::string spelledOut(const DataSet& data) {
  const LabeledRows& rows = data.rows;
  std::string text;
  for (std::int64_t row = 0; row < rows.size(); ++row) {
    text += (data.schema.classes.size() == 2 ? "?-+" : "?ABCDEF")[rows.classes[row] + 1];
    for (auto k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
      text += concat(' ', rows.features[k], ':', rows.values[k]);
    }
    text += '|';
  }
  const auto all = joinEverywhere(PETSC_COMM_WORLD, std::vector<char>(text.begin(), text.end()));
  return {all.begin(), all.end()};
}

inline std::string asLines(const Words& words) {
  std::string text;
  for (const std::string& word : words) text += word + '\n';
  return text;
}

/// The header, then line(0), line(1), ...
template <class Line>
std::string tableOf(const std::string& header, int rows, Line line) {
  std::string text = header + '\n';
  for (int i = 0; i < rows; ++i) text += line(i) + '\n';
  return text;
}

class DataFiles : public testing::Test {
 protected:
  std::string save(const std::string& text) {
    checkMpi(MPI_Barrier(PETSC_COMM_WORLD));
    return writeShared(scratch_, "f", text);
  }
  DataSet train(const std::string& text) {
    return readTrainingData(PETSC_COMM_WORLD, save(text), options_);
  }
  DataSet readNew(const DataSchema& schema, const std::string& text) {
    return readNewData(PETSC_COMM_WORLD, save(text), schema, options_);
  }
  std::string apply(const DataSchema& schema, const std::string& text) {
    return spelledOut(readNew(schema, text));
  }
  void expectRefused(const Cases& cases) {
    for (const auto& each : cases)
      EXPECT_CONTAINS(errorOf([&] { train(each.first); }), each.second);
  }
  void expectRefused(const DataSchema& schema, const Cases& cases) {
    for (const auto& each : cases)
      EXPECT_CONTAINS(errorOf([&] { readNew(schema, each.first); }), each.second);
  }

  ScratchDirectory scratch_;
  ReadOptions options_;
};

}  // namespace a2gd::test
