#include "problems/logistic/generator.hpp"

#include <algorithm>

#include "problems/logistic/logistic_loss.hpp"
#include "support/exchange.hpp"
#include "support/memory_limit.hpp"
#include "support/random.hpp"

namespace a2gd {
namespace {

/// Uniform with mean 0 and variance 1.
double centeredUniform(RandomStream& random) { return std::sqrt(12.0) * (random.uniform() - 0.5); }

/// Four decimals keep files short, and the same as the data in memory.
double toFourDecimals(double value) { return std::rint(value * 1e4) / 1e4; }

/// Each add...Row() appends a row's entries, and notes the inputs of the hidden model.
class RowGenerator {
 public:
  explicit RowGenerator(const GeneratorSettings& settings)
      : settings_(settings),
        length_(settings.shape == DataShape::Dense
                    ? settings.features
                    : std::min(settings.nonzeros, settings.features)) {}

  FeatureIndex length() const { return length_; }

  void addRow(std::int64_t number, LabeledRows& rows) {
    RandomStream random(settings_.seed, number);
    inputs_.clear();
    if (settings_.shape == DataShape::Tall) addTallRow(random, rows);
    if (settings_.shape == DataShape::Dense) addDenseRow(random, rows);
    if (settings_.shape == DataShape::Wide) addWideRow(random, rows);
    rows.closeRow(drawClass(random));
  }

 private:
  struct Input {
    RandomStream weights;  ///< the feature's hidden weight for one class after another
    double value;
  };

  void addInput(FeatureIndex feature, double value) {
    inputs_.push_back({RandomStream(~settings_.seed, feature), value});
  }

  /// The hidden score of the next class, of variance near 1.
  double nextScore() {
    double score = 0;
    for (Input& input : inputs_) score += centeredUniform(input.weights) * input.value;
    return settings_.shape == DataShape::Wide ? score : score / std::sqrt(length_);
  }

  // Gumbel's noise makes the largest score a draw from their softmax. Late classes are rarer.
  ClassIndex drawClass(RandomStream& random) {
    if (settings_.classes == 2) return random.uniform() < sigmoid(2.5 * nextScore() - 0.5) ? 1 : 0;
    ClassIndex best = 0;
    double largest = -HUGE_VAL;
    for (ClassIndex k = 0; k < settings_.classes; ++k) {
      const double noise = -std::log(-std::log(random.uniform()));
      const double score = 2 * nextScore() - static_cast<double>(k) / settings_.classes + noise;
      if (score > largest) best = k;
      largest = std::max(largest, score);
    }
    return best;
  }

  // One category from each of `length_` groups. Late categories are rare, and half of the groups
  // follow a trait of the row.
  void addTallRow(RandomStream& random, LabeledRows& rows) {
    const double trait = random.uniform();
    for (std::int64_t group = 0; group < length_; ++group) {
      const std::int64_t first = group * settings_.features / length_;
      const std::int64_t size = (group + 1) * settings_.features / length_ - first;
      const double own = random.uniform();
      const double level = group % 2 == 0 ? own : 0.4 * own + 0.6 * trait;
      const auto feature = static_cast<FeatureIndex>(first + level * level * size);
      rows.add(feature, 1);
      addInput(feature, 1);
    }
  }

  // Neighbouring features have correlation 0.6, and scales run from 1 to 16.
  void addDenseRow(RandomStream& random, LabeledRows& rows) {
    double value = centeredUniform(random);
    for (FeatureIndex feature = 0; feature < length_; ++feature) {
      value = 0.6 * value + 0.8 * centeredUniform(random);
      rows.add(feature, toFourDecimals(value * (1 << feature % 5)));
      addInput(feature, value);
    }
  }

  // Feature j is drawn with a probability near 1 / j, and a row has a norm near 1.
  void addWideRow(RandomStream& random, LabeledRows& rows) {
    const double logRange = std::log(settings_.features + 1.0);
    drawn_.resize(length_);
    for (FeatureIndex& feature : drawn_) {
      feature = std::min<double>(std::expm1(logRange * random.uniform()), settings_.features - 1);
    }
    sortAndDeduplicate(drawn_);
    for (const FeatureIndex feature : drawn_) {
      const double value = toFourDecimals((0.5 + random.uniform()) / std::sqrt(drawn_.size()));
      rows.add(feature, value);
      addInput(feature, value);
    }
  }

  const GeneratorSettings& settings_;
  FeatureIndex length_;
  std::vector<FeatureIndex> drawn_;
  std::vector<Input> inputs_;
};

}  // namespace

GeneratorSettings::GeneratorSettings(DataShape kind)
    : shape(kind),
      features(kind == DataShape::Tall    ? 120
               : kind == DataShape::Dense ? 14
                                          : 1000000),
      nonzeros(kind == DataShape::Wide ? 50 : 14) {}

LabeledRows generateRows(const GeneratorSettings& settings, std::int64_t begin, std::int64_t end) {
  RowGenerator generator(settings);
  LabeledRows rows;
  rows.reserve(end - begin, (end - begin) * generator.length());
  for (std::int64_t row = begin; row < end; ++row) generator.addRow(settings.firstRow + row, rows);
  return rows;
}

LabeledRows generateRows(MPI_Comm comm, const GeneratorSettings& settings) {
  const std::int64_t ranks = sizeOf(comm);
  const auto cut = [&](std::int64_t rank) {
    return settings.rows / ranks * rank + std::min(rank, settings.rows % ranks);
  };
  const std::int64_t begin = cut(rankOf(comm));
  const std::int64_t end = cut(rankOf(comm) + 1);
  const double bytesInRow = 12.0 * (RowGenerator(settings).length() + 1);
  requireMemory(comm, bytesInRow * static_cast<double>(end - begin),
                concat("a table of ", settings.rows, " rows"), "use fewer -rows, or more nodes");
  return generateRows(settings, begin, end);
}

}  // namespace a2gd
