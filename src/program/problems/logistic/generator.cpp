#include "problems/logistic/generator.hpp"

#include <algorithm>

#include "problems/logistic/logistic_loss.hpp"
#include "support/exchange.hpp"
#include "support/random.hpp"

namespace a2gd {
namespace {

/// Uniform with mean 0 and variance 1.
double centeredUniform(RandomStream& random) { return std::sqrt(12.0) * (random.uniform() - 0.5); }

/// Four decimals keep files short, and the same as the data in memory.
double toFourDecimals(double value) { return std::rint(value * 1e4) / 1e4; }

/// Each add...Row() appends a row's entries and returns its hidden score, of variance near 1.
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
    const double score = settings_.shape == DataShape::Tall    ? addTallRow(random, rows)
                         : settings_.shape == DataShape::Dense ? addDenseRow(random, rows)
                                                               : addWideRow(random, rows);
    rows.endRow(random.uniform() < sigmoid(2.5 * score - 0.5) ? 1 : -1);
  }

 private:
  double hiddenWeight(FeatureIndex feature) const {
    RandomStream random(~settings_.seed, feature);
    return centeredUniform(random);
  }

  // One category from each of `length_` groups. Late categories are rare, and half of the groups
  // follow a trait of the row.
  double addTallRow(RandomStream& random, LabeledRows& rows) const {
    const double trait = random.uniform();
    double score = 0;
    for (std::int64_t group = 0; group < length_; ++group) {
      const std::int64_t first = group * settings_.features / length_;
      const std::int64_t size = (group + 1) * settings_.features / length_ - first;
      const double own = random.uniform();
      const double level = group % 2 == 0 ? own : 0.4 * own + 0.6 * trait;
      const auto feature = static_cast<FeatureIndex>(first + level * level * size);
      rows.add(feature, 1);
      score += hiddenWeight(feature);
    }
    return score / std::sqrt(length_);
  }

  // Neighbouring features have correlation 0.6, and scales run from 1 to 16.
  double addDenseRow(RandomStream& random, LabeledRows& rows) const {
    double value = centeredUniform(random);
    double score = 0;
    for (FeatureIndex feature = 0; feature < length_; ++feature) {
      value = 0.6 * value + 0.8 * centeredUniform(random);
      rows.add(feature, toFourDecimals(value * (1 << feature % 5)));
      score += hiddenWeight(feature) * value;
    }
    return score / std::sqrt(length_);
  }

  // Feature j is drawn with a probability near 1 / j, and a row has a norm near 1.
  double addWideRow(RandomStream& random, LabeledRows& rows) {
    const double logRange = std::log(settings_.features + 1.0);
    drawn_.resize(length_);
    for (FeatureIndex& feature : drawn_) {
      feature = std::min<double>(std::expm1(logRange * random.uniform()), settings_.features - 1);
    }
    sortAndDeduplicate(drawn_);
    double score = 0;
    for (const FeatureIndex feature : drawn_) {
      const double value = toFourDecimals((0.5 + random.uniform()) / std::sqrt(drawn_.size()));
      rows.add(feature, value);
      score += hiddenWeight(feature) * value;
    }
    return score;
  }

  const GeneratorSettings& settings_;
  FeatureIndex length_;
  std::vector<FeatureIndex> drawn_;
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
  if (static_cast<double>(end - begin) * generator.length() > 1e15) throw std::bad_alloc();
  rows.reserve(end - begin, (end - begin) * generator.length());
  for (std::int64_t row = begin; row < end; ++row) generator.addRow(settings.firstRow + row, rows);
  return rows;
}

LabeledRows generateRows(MPI_Comm comm, const GeneratorSettings& settings) {
  const std::int64_t ranks = sizeOf(comm);
  const auto cut = [&](std::int64_t rank) {
    return settings.rows / ranks * rank + std::min(rank, settings.rows % ranks);
  };
  return generateRows(settings, cut(rankOf(comm)), cut(rankOf(comm) + 1));
}

}  // namespace a2gd
