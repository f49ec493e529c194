#include "tao/checkpoint.hpp"

#include <filesystem>
#include <iomanip>

#include "support/checks.hpp"
#include "support/hash.hpp"
#include "terms/term_choice.hpp"

namespace a2gd {
namespace {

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

}  // namespace

void Checkpoint::setFile(std::string path, double seconds) {
  interval_ = asksForDefault(seconds)
                  ? kDefaultInterval
                  : nonNegative(seconds, "the interval (-tao_a2gd_checkpoint_interval)");
  path_ = std::move(path);
}

void Checkpoint::readOptions(OptionReader& options) {
  const char* setter = "TaoA2GDSetCheckpoint";
  const auto path =
      options.text("-tao_a2gd_checkpoint", "Save the solver's state in this file", setter);
  if (path && path->empty()) throw Error("-tao_a2gd_checkpoint needs the name of a file");
  const auto seconds = options.real("-tao_a2gd_checkpoint_interval", "Seconds between checkpoints",
                                    setter, interval_);
  setFile(path.value_or(path_), seconds.value_or(interval_));
  const auto given =
      options.text("-tao_a2gd_resume", "Go on from the checkpoint, or from this file, if it exists",
                   "TaoA2GDSetResume");
  if (!given) return;
  for (const char* no : {"0", "false", "no", "off"}) {
    if (*given == no) return resumePath_.clear();
  }
  resumePath_ = *given;
  for (const char* yes : {"", "1", "true", "yes", "on"}) {
    if (*given == yes) resumePath_ = path_;
  }
  if (resumePath_.empty()) throw Error("-tao_a2gd_resume needs -tao_a2gd_checkpoint FILE");
}

void Checkpoint::view(PetscViewer viewer) const {
  if (!path_.empty()) printLine(viewer, "checkpoint: ", path_, ", every ", interval_, " s");
  if (wasResumed_) printLine(viewer, "resumed from ", lastResumed_);
}

void Checkpoint::beginSolve(MPI_Comm comm) {
  if (!path_.empty()) Archive::requireWritable(comm, path_);
  lastSave_ = MPI_Wtime();
  wasResumed_ = awaitsLaterSolve_ = false;
  ++solves_;
}

void Checkpoint::save(Search& search, Method& method) {
  if (path_.empty() || awaitsLaterSolve_) return;
  MPI_Comm comm = commOf(search.tao());
  Identity identity(search.tao(), search.current().x);
  try {
    Archive::save(comm, path_, [&](Archive& archive) {
      std::uint64_t layout = hashOf(method.stateLayout(search));
      archive.part("problem", identity)("layout", layout)("solve", solves_);
      archive("first_residual", search.statistics().initial_residual);
      search.persist(archive);
      method.persist(archive, search, true);
    });
  } catch (const Error& error) {
    A2GD_CALL(PetscFPrintf(comm, stderr, "Warning: %s. Any earlier one stands.\n", error.what()));
  }
  lastSave_ = MPI_Wtime();
}

bool Checkpoint::resume(Search& search, Method& method, const Search::Setup& setup, Vec model) {
  if (resumePath_.empty() || std::exchange(lastResumed_, resumePath_) == resumePath_) return false;
  MPI_Comm comm = commOf(model);
  std::error_code unknown;
  const bool isAbsent =
      rankOf(comm) == 0 && !std::filesystem::exists(resumePath_, unknown) && !unknown;
  if (allReduce(comm, isAbsent ? 1 : 0) > 0) return false;

  Archive archive(comm, resumePath_);
  int savedSolve = 1;
  archive("solve", savedSolve);
  try {
    restore(search, method, setup, model, archive);
  } catch (const Error&) {
    search.iterates().forgetPoint();  // so that the application keeps its start
    lastResumed_.clear();
    // A program that solves several problems repeats the earlier ones, and must leave the file be.
    if (savedSolve <= solves_) throw;
    awaitsLaterSolve_ = true;
    A2GD_CALL(PetscFPrintf(comm, stderr,
                           "Note: checkpoint %s is kept for solve %d; this is solve %d.\n",
                           resumePath_.c_str(), savedSolve, solves_));
    return false;
  }
  return wasResumed_ = true;
}

void Checkpoint::restore(Search& search, Method& method, const Search::Setup& setup, Vec model,
                         Archive& archive) {
  const Identity now(search.tao(), model);
  Identity saved = now;
  double firstResidual = 0;
  std::uint64_t layout = 0;
  archive.part("problem", saved)("first_residual", firstResidual)("layout", layout);
  if (saved.unknowns != now.unknowns) {
    throw archive.fault(concat("it is of another problem, with ", saved.unknowns,
                               " unknowns and not ", now.unknowns));
  }
  if (saved.term != now.term)
    throw archive.fault("it is of another problem, with another proximal term");
  const auto mismatch = [&] {
    return archive.fault(
        "it is of another problem: the objective, its gradient or the bounds differ at the saved "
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

}  // namespace a2gd
