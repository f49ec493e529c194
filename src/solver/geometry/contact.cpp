#include "geometry/contact.hpp"

namespace a2gd {

Contact::Contact(const SeparableTerm& term, Vec x, Vec gradient, const Softness& softness)
    : free(term.freeEntries(x, gradient)), lift(softness.lift) {
  if (!(lift > 0)) return;
  stiffness = term.margins(x, gradient);
  const Owned<Vec> units = softness.squaredUnits ? copyOf(softness.squaredUnits) : Owned<Vec>();
  if (units) A2GD_CALL(VecSqrtAbs(units));
  Sweep sweep(x);
  sweep.forEachPart([&] {
    const Column from = sweep.read(x), r = sweep.scratch();
    term.leastResidual(sweep, from, sweep.read(gradient), r);
    sweep.map([=, end = term.endOfPiece(sweep, from, r), isFree = sweep.read(free),
               k = sweep.write(stiffness), unit = sweep.readOrOnes(units)](auto at) {
      const auto force = ifPositive(at(isFree), magnitude(at(r)), larger(at(k), 0));
      const auto way = magnitude(at(end) - at(from)) + softness.lift * at(unit);
      at.store(k, softness.scale * force / way);
    });
  });
}

bool Contact::resembles(const Contact& newer) const {
  if (!free || !newer.free) return free.get() == newer.free.get();
  std::array<double, 2> counts{};  // of the entries that have changed sides, and of the held ones
  Sweep sweep(free);
  sweep.forEachPart([&] {
    sweep.sum(counts, [was = sweep.read(free), is = sweep.read(newer.free)](auto at) {
      return std::array{dot(magnitude(at(is) - at(was)), 1), dot(1 - at(is), 1)};
    });
  });
  allReduceInPlace(sweep.comm(), counts.data(), 2);
  return counts[0] == 0 && (counts[1] == 0 || !stiffness || lift < 10 * newer.lift);
}

void Contact::persist(Archive& archive) {
  if (archive.isReading()) provide(stiffness, free && archive.has("stiffness.offset"), free);
  archive("lift", lift).vec("free", free).vec("stiffness", stiffness);
}

}  // namespace a2gd
