// Options and summary lines that the logistic, predict and generate commands share.
#pragma once

#include "cli/command_line.hpp"
#include "io/data_set.hpp"
#include "io/report.hpp"
#include "problems/logistic/generator.hpp"

namespace a2gd {

/// How the file is written: its format, delimiter, header, columns to leave out and so on.
ReadOptions readSyntaxOptions(CommandLine& commandLine);

/// How columns become labels and features.
void readTrainingOptions(CommandLine& commandLine, ReadOptions& options);

/// How the columns of new data become those of a model.
void readPredictionOptions(CommandLine& commandLine, ReadOptions& options);

/// Throws if the user gave an option that belongs to the other format, or to generated data.
void rejectOptionsForeignTo(DataFormat format);

/// Throws if the user gave an option that describes a file.
void rejectFileOptions();

/// The sizes and seed for "tall", "dense" or "wide".
GeneratorSettings readGeneratorOptions(CommandLine& commandLine, const std::string& shape);

/// Prints what was read, and reports its counts. Collective.
void describeData(MPI_Comm comm, const std::string& origin, const DataSet& data, Report& report);

}  // namespace a2gd
