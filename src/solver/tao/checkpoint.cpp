#include "tao/checkpoint.hpp"

#include <filesystem>
#include <iomanip>

#include "support/checks.hpp"
#include "support/hash.hpp"
#include "terms/term_choice.hpp"

namespace a2gd {
namespace {

/// The file is whole, but of another problem.
struct Misfit : Error {
  Misfit(const Archive& archive, const std::string& detail)
      : Error(archive.fault("it is of another problem" + detail)) {}
};

void note(MPI_Comm comm, const std::string& text) {
  A2GD_CALL(PetscFPrintf(comm, stderr, "Note: %s.\n", text.c_str()));
}

/// What decides whether a checkpoint fits a solve.
struct Identity {
  Identity(Tao tao, Vec x) : unknowns(globalSize(x)), ranks(sizeOf(commOf(x))) {
    const TermChoice& choice = TermChoice::of(tao);
    std::string text = choice.kind().name;
    for (const TermParameter* parameter : choice.kind().parameters) {
      if (parameter && choice.number(*parameter) != 0) {
        text += concat(' ', parameter->name, '=', std::setprecision(12), choice.number(*parameter));
      }
    }
    term = hashOf(text);
  }

  void persist(Archive& archive) { archive("unknowns", unknowns)("ranks", ranks)("term", term); }

  std::int64_t unknowns;
  int ranks;
  std::uint64_t term;
};

/// How far the checkpoint's values and gradients are from those that the search has just found at
/// its x, relative to their first sizes.
double departureOf(Archive& archive, Workspace& work, double gradientScale) {
  const Point& point = work.current;
  Value saved;
  double first = 0;
  archive("smooth", saved.smooth)("penalty", saved.penalty)("first_objective", first);
  const double scale = saved.magnitude() + std::abs(first);
  const auto relative = [](double difference, double size) {
    return difference == 0 ? 0 : std::isnan(difference) ? kInfinity : std::abs(difference) / size;
  };
  const auto departure = [&](const std::string& name, Vec fresh) {
    if (!archive.has(name + ".offset")) return kInfinity;
    archive.vec(name, work.trial.gradient);
    A2GD_CALL(VecAXPY(work.trial.gradient, -1, fresh));
    return relative(norm2(work.trial.gradient), std::max(gradientScale, norm2(fresh)));
  };
  return std::max({relative(point.value.smooth - saved.smooth, scale),
                   relative(point.value.penalty - saved.penalty, scale),
                   departure("gradient", point.gradient),
                   work.fusibleTerm() ? departure("residual", point.residual) : 0});
}

void restore(Search& search, Method& method, const Search::Setup& setup, Vec model,
             Archive& archive) {
  const Identity now(search.tao(), model);
  Identity saved = now;
  double firstResidual = 0;
  std::uint64_t layout = 0;
  archive.part("problem", saved)("first_residual", firstResidual)("layout", layout);
  if (saved.unknowns != now.unknowns) {
    throw Misfit(archive, concat(", with ", saved.unknowns, " unknowns and not ", now.unknowns));
  }
  if (saved.term != now.term) throw Misfit(archive, ", with another proximal term");
  const auto mismatch = [&] {
    return Misfit(
        archive,
        ": the objective, its gradient or the bounds differ at the saved "
        "point" +
            (saved.ranks == now.ranks ? ""
                                      : concat(". Or the unknowns have another order here than on ",
                                               saved.ranks, " ranks; resume on as many")));
  };
  const Owned<Vec> x = duplicate(model);
  archive.vec("x", x);
  try {
    search.begin(x, setup, false);
  } catch (const Halt&) {
    throw mismatch();
  }
  const double departure = departureOf(archive, search.workspace(), firstResidual);
  if (departure > 1e-5) throw mismatch();

  method.start(search, Search::Continuity::none);
  // Under other settings, or with callbacks that repeat only roughly, x and the first residual are
  // all that still serves.
  const std::string ownLayout = method.stateLayout(search);
  if (!ownLayout.empty() && hashOf(ownLayout) == layout && departure <= 1e-10) {
    search.persist(archive);
    method.persist(archive, search, saved.ranks == now.ranks);
  }
  search.statistics().initial_residual = firstResidual;
}

bool isPresent(MPI_Comm comm, const std::string& path) {
  std::error_code unknown;
  return allReduce(comm, rankOf(comm) == 0 && (std::filesystem::exists(path, unknown) || unknown)
                             ? 1
                             : 0) > 0;
}

}  // namespace

void Checkpoint::setFile(std::string path, double seconds) {
  interval_ = asksForDefault(seconds)
                  ? kDefaultInterval
                  : nonNegative(seconds, "the interval (-tao_a2gd_checkpoint_interval)");
  saved_ = {std::move(path), false};
}

void Checkpoint::setResumeFile(std::string path) {
  resumed_ = {std::move(path), false};
  servedName_.clear();
}

std::string Checkpoint::ownPath(const Name& name) const {
  return name.isShared && claim_ ? name.path + claim_->suffix() : name.path;
}

void Checkpoint::readOptions(OptionReader& options) {
  const char* setter = "TaoA2GDSetCheckpoint";
  const auto path =
      options.text("-tao_a2gd_checkpoint", "Save the solver's state in this file", setter);
  if (path && path->empty()) throw Error("-tao_a2gd_checkpoint needs the name of a file");
  const auto seconds = options.real("-tao_a2gd_checkpoint_interval", "Seconds between checkpoints",
                                    setter, interval_);
  const bool isShared = path || saved_.isShared;
  setFile(path.value_or(file()), seconds.value_or(interval_));
  saved_.isShared = isShared;
  const auto given =
      options.text("-tao_a2gd_resume", "Go on from the checkpoint, or from this file, if it exists",
                   "TaoA2GDSetResume");
  if (!given) return;
  for (const char* no : {"0", "false", "no", "off"}) {
    if (*given == no) return setResumeFile("");
  }
  resumed_ = {*given, true};
  for (const char* yes : {"", "1", "true", "yes", "on"}) {
    if (*given == yes) resumed_ = saved_;
  }
  if (resumeFile().empty()) throw Error("-tao_a2gd_resume needs -tao_a2gd_checkpoint FILE");
}

void Checkpoint::view(PetscViewer viewer) const {
  if (!file().empty())
    printLine(viewer, "checkpoint: ", ownPath(saved_), ", every ", interval_, " s");
  if (!origin_.empty()) printLine(viewer, "resumed from ", origin_);
}

void Checkpoint::beginSolve(Vec start) {
  const Name& shared = saved_.isShared ? saved_ : resumed_;
  if (shared.isShared && (!claim_ || claim_->path() != shared.path))
    claim_.emplace(shared.path, start);
  if (!file().empty()) Archive::requireWritable(commOf(start), ownPath(saved_));
  lastSave_ = MPI_Wtime();
  origin_.clear();
  awaitsLaterSolve_ = false;
  ++solves_;
}

void Checkpoint::save(Search& search, Method& method) {
  if (file().empty() || awaitsLaterSolve_) return;
  MPI_Comm comm = commOf(search.tao());
  Identity identity(search.tao(), search.current().x);
  try {
    Archive::save(comm, ownPath(saved_), [&](Archive& archive) {
      std::uint64_t layout = hashOf(method.stateLayout(search));
      archive.part("problem", identity)("layout", layout)("solve", solves_);
      archive("first_residual", search.statistics().initial_residual);
      search.persist(archive);
      method.persist(archive, search, true);
    });
    TaoConvergedReason reason = TAO_CONTINUE_ITERATING;
    A2GD_CALL(TaoGetConvergedReason(search.tao(), &reason));
    if (saved_.isShared && claim_) claim_->noteSave(search.current().x, reason > 0);
  } catch (const Error& error) {
    A2GD_CALL(PetscFPrintf(comm, stderr, "Warning: %s. Any earlier one stands.\n", error.what()));
  }
  lastSave_ = MPI_Wtime();
}

/// Goes on from the file with this suffix, which may be another Tao's, if it fits.
bool Checkpoint::borrow(const std::string& suffix, int newestFormat,
                        const std::function<void(Archive&)>& restore, MPI_Comm comm) {
  const std::string path = resumeFile() + suffix;
  if (!isPresent(comm, path)) return false;
  try {
    Archive archive(comm, path);
    if (archive.format() > newestFormat) return false;
    restore(archive);
  } catch (const Error&) {
    return false;
  }
  note(comm, "this Tao has no checkpoint of its own, and goes on from " + path);
  origin_ = path;
  return true;
}

bool Checkpoint::resume(Search& search, Method& method, const Search::Setup& setup, Vec model) {
  if (resumeFile().empty() || std::exchange(servedName_, resumeFile()) == resumeFile())
    return false;
  MPI_Comm comm = commOf(model);
  const auto restoreFrom = [&](Archive& archive) {
    try {
      restore(search, method, setup, model, archive);
    } catch (const Error&) {
      search.iterates().forgetPoint();  // so that the application keeps its start
      throw;
    }
  };
  const std::string path = ownPath(resumed_);
  if (!isPresent(comm, path)) {
    if (!claim_ || path == resumeFile()) return false;
    // Format 1 knew no suffixes.
    const std::optional<std::string> suffix = claim_->suffixToInherit();
    if (!borrow(suffix.value_or(""), suffix ? Archive::kFormat : 1, restoreFrom, comm))
      return false;
    claim_->inherit();
    return true;
  }

  servedName_.clear();
  Archive archive(comm, path);
  int savedSolve = 1;
  archive("solve", savedSolve);
  try {
    restoreFrom(archive);
  } catch (const Misfit&) {
    // A program that solves several problems repeats the earlier ones, and must leave the file be.
    if (savedSolve > solves_) {
      awaitsLaterSolve_ = true;
      note(comm, concat("checkpoint ", path, " is kept for solve ", savedSolve, "; this is solve ",
                        solves_));
      return false;
    }
    // Its problem may have come from an earlier Tao's result, which was not final then.
    if (!resumed_.isShared || !claim_ || claim_->isFirst()) throw;
    servedName_ = resumeFile();
    note(comm, "checkpoint " + path + " is of another problem, so this Tao starts afresh");
    return false;
  }
  servedName_ = resumeFile();
  origin_ = path;
  return true;
}

}  // namespace a2gd
