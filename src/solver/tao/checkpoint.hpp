// When a solve saves its state, and how it goes on from a file.
#pragma once

#include <string>

#include "search/method.hpp"
#include "tao/checkpoint_claim.hpp"

namespace a2gd {

class Checkpoint {
 public:
  static constexpr double kDefaultInterval = 600;

  /// An empty path turns either off.
  void setFile(std::string path, double seconds);
  void setResumeFile(std::string path);
  const std::string& file() const { return saved_.path; }
  const std::string& resumeFile() const { return resumed_.path; }
  double interval() const { return interval_; }

  void readOptions(OptionReader& options);
  void view(PetscViewer viewer) const;

  /// Checks that the file can be written, and starts the clock.
  void beginSolve(Vec start);
  /// By this rank's clock alone.
  bool isDue() const { return !file().empty() && MPI_Wtime() - lastSave_ >= interval_; }

  /// A failure only warns: the solve is worth more than its copy.
  void save(Search& search, Method& method);

  /// Starts the search and the method from the file, if there is one and no solve has had its turn.
  bool resume(Search& search, Method& method, const Search::Setup& setup, Vec model);

 private:
  struct Name {
    std::string path;
    bool isShared = false;  ///< whether it is an option's, which other Taos read too
  };

  std::string ownPath(const Name& name) const;
  bool borrow(const std::string& suffix, int newestFormat,
              const std::function<void(Archive&)>& restore, MPI_Comm comm);

  Name saved_, resumed_;
  std::optional<CheckpointClaim> claim_;
  std::string servedName_;  ///< the name to resume from, once it has had its turn
  std::string origin_;      ///< the file from which this solve has resumed
  double interval_ = kDefaultInterval;
  double lastSave_ = 0;
  int solves_ = 0;  ///< of this Tao, the current one included
  bool awaitsLaterSolve_ = false;
};

}  // namespace a2gd
