// When a solve saves its state, and how it goes on from a file.
#pragma once

#include <string>

#include "search/method.hpp"

namespace a2gd {

class Checkpoint {
 public:
  static constexpr double kDefaultInterval = 600;

  /// An empty path turns either off.
  void setFile(std::string path, double seconds);
  void setResumeFile(std::string path) { resumePath_ = std::move(path); }
  const std::string& file() const { return path_; }
  const std::string& resumeFile() const { return resumePath_; }
  double interval() const { return interval_; }

  void readOptions(OptionReader& options);
  void view(PetscViewer viewer) const;

  /// Checks that the file can be written, and starts the clock.
  void beginSolve(MPI_Comm comm);
  /// By this rank's clock alone.
  bool isDue() const { return !path_.empty() && MPI_Wtime() - lastSave_ >= interval_; }

  /// A failure only warns: the solve is worth more than its copy.
  void save(Search& search, Method& method);

  /// Starts the search and the method from the file, if there is one and no solve has had its turn.
  bool resume(Search& search, Method& method, const Search::Setup& setup, Vec model);

 private:
  void restore(Search& search, Method& method, const Search::Setup& setup, Vec model,
               Archive& archive);

  std::string path_;
  std::string resumePath_;
  std::string lastResumed_;  ///< the file that has had its turn
  double interval_ = kDefaultInterval;
  double lastSave_ = 0;
  int solves_ = 0;  ///< of this Tao, the current one included
  bool awaitsLaterSolve_ = false;
  bool wasResumed_ = false;
};

}  // namespace a2gd
