// A classification data file, read in parallel, and how its text became numbers.
#pragma once

#include <mpi.h>

#include <optional>
#include <string>
#include <vector>

#include "io/labeled_rows.hpp"
#include "io/words.hpp"

namespace a2gd {

constexpr int kModelVersion = 2;

enum class DataFormat { Libsvm, Csv };

/// What one column of a CSV file contributes. Features follow the order of the columns.
struct CsvColumn {
  enum class Role { Ignored, Label, Numeric, Ordinal, OneHot };

  std::string name;  ///< empty without a header
  Role role = Role::Numeric;
  std::vector<std::string> categories;  ///< sorted, and then "" if a value may be missing
  std::string unit;                     ///< of a numeric column, if known
  // A numeric or ordinal feature is (value - center) / scale. The mean stands in for a value that
  // is imputed or absent.
  double mean = 0;
  double center = 0;
  double scale = 1;

  bool isFeature() const { return role != Role::Ignored && role != Role::Label; }
  std::size_t featureCount() const {
    return role == Role::OneHot ? categories.size() : isFeature();
  }
};

/// All that is needed to read new data as the training data was read.
struct DataSchema {
  DataFormat format = DataFormat::Libsvm;
  /// The label of each class. Of two, the negative comes first; more are sorted.
  std::vector<std::string> classes{"-1", "1"};
  int indexBase = 1;                 ///< LIBSVM
  std::vector<CsvColumn> columns;    ///< CSV
  std::vector<std::string> missing;  ///< CSV: the words for a missing value
  bool impute = false;               ///< CSV: whether rows with missing values are kept
  LetterCase letterCase = LetterCase::MergeWords;  ///< CSV
  int version = kModelVersion;  ///< of the model file, whose rules for reading apply
};

/// The user's choices. What is left open is found from the file.
struct ReadOptions {
  std::optional<DataFormat> format;
  std::optional<int> indexBase;
  std::string encoding;
  std::optional<char> delimiter;
  std::optional<char> decimalMark;
  std::optional<bool> header;
  std::optional<std::int64_t> skipLines;
  std::vector<std::string> ignoredColumns;  ///< each a name, or a number from 1
  std::optional<bool> impute;

  // For training.
  std::optional<std::string> positiveLabel;
  std::optional<std::int64_t> maxClasses;  ///< if given, labels are classes however they look
  LetterCase letterCase = LetterCase::MergeWords;
  std::optional<std::string> labelColumn;
  std::vector<std::string> categoricalColumns;
  std::vector<std::string> missing{"?", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null"};
  std::int64_t maxCategories = 1000;
  bool ordinal = false;
  bool standardize = false;

  // For prediction.
  bool ignoreLabels = false;
  bool byPosition = false;
  std::vector<std::pair<std::string, std::string>> renamedColumns;  ///< the file's, and the model's
};

struct DataSet {
  LabeledRows rows;  ///< this rank's, in the order of the file
  DataSchema schema;
  /// For each row of this rank that had a missing value, the number of its kept rows before it.
  std::vector<std::int64_t> dropped;
  /// What was assumed or noticed about the file, for the user. The same on every rank.
  std::vector<std::string> notes;
  std::vector<std::string> warnings;  ///< likewise, of what may well be a mistake
};

/// Tells the format from the first lines. One word on each leaves it in doubt. Collective.
DataFormat detectDataFormat(MPI_Comm comm, const std::string& path,
                            DataFormat ifInDoubt = DataFormat::Libsvm);

/// Each rank reads its share of the file. Collective.
DataSet readTrainingData(MPI_Comm comm, const std::string& path, const ReadOptions& options);

/// Reads data for a model that was trained under `schema`. Labels are optional. Collective.
DataSet readNewData(MPI_Comm comm, const std::string& path, const DataSchema& schema,
                    const ReadOptions& options);

}  // namespace a2gd
