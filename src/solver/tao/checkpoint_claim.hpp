// Which file is whose, where one option names a checkpoint for several Taos.
#pragma once

#include <optional>
#include <string>

#include "support/owned.hpp"

namespace a2gd {

/// A program makes its Taos in the same order in every run, so each finds its file again. Every
/// call but suffix() is collective.
class CheckpointClaim {
 public:
  /// For a Tao's first solve with this name.
  CheckpointClaim(std::string path, Vec start);

  const std::string& path() const { return path_; }
  /// "" for the first Tao whose rank 0 is the job's; ".rank3", ".tao2" or ".rank3.tao2" for others.
  const std::string& suffix() const { return suffix_; }

  bool isFirst() const { return suffix_.find(".tao") == std::string::npos; }

  /// That of the Tao before, if this one may be the same solve again: that one has not saved a
  /// converged state, and this one starts where it did or where it was cut short.
  const std::optional<std::string>& suffixToInherit() const { return inherited_; }
  void inherit();

  void noteSave(Vec x, bool hasConverged) const;

 private:
  std::string path_;
  std::string key_;
  std::string suffix_;
  std::optional<std::string> inherited_;
  bool isRoot_;
};

}  // namespace a2gd
