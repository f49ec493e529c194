#include "search/singular_bounds.hpp"

#include <algorithm>
#include <cmath>

namespace a2gd {

void SingularBounds::reset() {
  narrowed_ = {};
  stepsLeft_ = patience_ = 0;
  standIn_ = 0;
}

Box* SingularBounds::bounds() const {
  Box* box = work_.term ? work_.term->bounds() : nullptr;
  return box && box->bindsAnything() ? box : nullptr;
}

bool SingularBounds::tameSlopes(Point& point) {
  const Box* box = bounds();
  if (!box) return false;
  const ReadArray x(point.x);
  const WriteArray slopes(point.gradient);
  const EntriesOr lower(box->lower), upper(box->upper);
  const auto isHeld = [&](PetscInt i) {
    if (std::isfinite(slopes[i])) return false;
    return lower[i] == upper[i] || (slopes[i] > 0 && x[i] == lower[i]) ||
           (slopes[i] < 0 && x[i] == upper[i]);
  };
  if (!hasInfiniteSlopes()) {
    // One value for the whole solve, so that the slope of a held entry never seems to change.
    std::array<double, 2> found{};  // whether any is held, and the greatest finite slope
    for (PetscInt i = 0; i < x.size(); ++i) {
      if (isHeld(i)) found[0] = 1;
      if (std::isfinite(slopes[i])) found[1] = std::max(found[1], std::abs(slopes[i]));
    }
    allReduceInPlace(commOf(point.x.get()), found.data(), 2, MPI_MAX);
    if (found[0] == 0) return false;
    standIn_ = found[1] > 0 ? 16 * found[1] : 1;
  }
  for (PetscInt i = 0; i < x.size(); ++i) {
    if (isHeld(i)) slopes[i] = slopes[i] < 0 ? -standIn_ : standIn_;
  }
  return true;
}

bool SingularBounds::landsOnBound() const {
  const Box& box = *bounds();
  double count = 0;
  Sweep sweep(work_.trial.x);
  sweep.forEachPart([&] {
    const Column from = sweep.read(work_.current.x), to = sweep.read(work_.trial.x);
    sweep.sum(count, [=, lower = sweep.read(box.lower), upper = sweep.read(box.upper)](auto at) {
      const auto room = smaller(at(to) - at(lower), at(upper) - at(to));
      return dot(ifPositive(room, 0, ifPositive(magnitude(at(to) - at(from)), 1, 0)), 1);
    });
  });
  return allReduce(sweep.comm(), count) > 0;
}

bool SingularBounds::findsWall(const Segment& segment) {
  if (keepsClear() || !bounds() || (segment.isFinite() && !segment.endsOnWall()) ||
      !landsOnBound()) {
    return false;
  }
  constexpr int kFirstPatience = 12;
  // Other entries may belong on their bounds, so the steps must try to land again.
  stepsLeft_ = patience_ = std::clamp(2 * patience_, kFirstPatience, 1 << 20);
  return true;
}

Box& SingularBounds::narrowed() {
  constexpr double kRoomKept = 0.1;
  const Box& box = *bounds();
  Vec point = work_.current.x;
  provide(narrowed_.lower.vec, true, point);
  provide(narrowed_.upper.vec, true, point);
  Sweep sweep(point);
  sweep.forEachPart([&] {
    const Column x = sweep.read(point), l = sweep.read(box.lower), u = sweep.read(box.upper);
    sweep.map([=, low = sweep.write(narrowed_.lower.vec),
               high = sweep.write(narrowed_.upper.vec)](auto at) {
      at.store(low, at(l) + kRoomKept * (at(x) - at(l)));
      at.store(high, at(u) - kRoomKept * (at(u) - at(x)));
    });
  });
  return narrowed_;
}

}  // namespace a2gd
