#include "sparsity/prober.hpp"

#include <algorithm>
#include <cmath>

#include "support/random.hpp"

namespace a2gd {

Prober::Prober(const Site& site, Evaluate evaluate)
    : site_(site), evaluate_(std::move(evaluate)), point_(duplicate(site.x)) {
  const ReadArray x(site.x);
  const EntriesOr squaredUnits(site.squaredUnits, 1);
  sizes_.resize(x.size());
  for (PetscInt i = 0; i < x.size(); ++i) {
    sizes_[i] = std::max(std::abs(x[i]), site.typicalSize * std::sqrt(squaredUnits[i]));
  }
}

Prober::Entries Prober::moves(double fraction, std::uint64_t seed) const {
  const Box none;
  const Box& box = site_.bounds ? *site_.bounds : none;
  const PetscInt first = firstIndex(site_.x);
  const ReadArray x(site_.x);
  const EntriesOr lower(box.lower), upper(box.upper);
  Entries result(x.size());
  for (PetscInt i = 0; i < x.size(); ++i) {
    const double below = x[i] - lower[i], above = upper[i] - x[i], room = std::min(below, above);
    const double draw = RandomStream(seed, first + i).uniform() - 0.5;
    // Moves of one size would often cancel exactly on a grid.
    double length = std::min(fraction, site_.mostFraction) * sizes_[i] * (1 - std::abs(draw));
    if (site_.keepsClear && room > 0) length = std::min(length, room / 1000);
    const bool rises = 2 * length > room ? above > below : draw > 0;
    length = std::min(length, (rises ? above : below) / 2);
    result[i] = (x[i] + (rises ? length : -length)) - x[i];
  }
  return result;
}

Prober::Entries Prober::change(const Entries& moves,
                               const std::function<bool(PetscInt)>& isChosen) const {
  {
    const ReadArray x(site_.x);
    const WriteArray point(point_);
    for (PetscInt i = 0; i < x.size(); ++i) point[i] = isChosen(i) ? x[i] + moves[i] : x[i];
  }
  Vec gradient = evaluate_(point_);
  if (!gradient) throw ProbesEnded();
  const ReadArray after(gradient), before(site_.gradient);
  Entries result(after.size());
  double total = 0;
  for (PetscInt i = 0; i < after.size(); ++i) {
    result[i] = moves[i] == 0 ? 0 : after[i] - before[i];  // a fixed entry's slope is no matter
    total += result[i];
  }
  if (!std::isfinite(allReduce(commOf(site_.x), total))) throw ProbesEnded();
  return result;
}

}  // namespace a2gd
