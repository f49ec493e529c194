// The indicator of {x in a box : sum_i weight_i c(x_i) = level, or <= level}.
//
// Given the constraint's multiplier, each entry of the projection has a closed form. So a
// projection is a search for one number, in which a trial costs one pass and one all-reduce.
#pragma once

#include "terms/box.hpp"
#include "terms/multiplier_search.hpp"

namespace a2gd {

/// How an entry of the projection depends on the multiplier: it is `free`, clamped to [low, high].
template <class T>
struct EntryPath {
  T free;
  T speed;  ///< at which `free` falls as the multiplier rises
  T low, high;
};

/// A Shape has these static members, of which the first three are entrywise formulas:
///   EntryPath<T> path(w, weight * the metric's inverse, multiplier, lower, upper)
///   T measure(x), which is c, and T slope(x, speed), which is speed * c'(x)
///   double newtonStep(total, level, the rate at which the total falls)
template <class Shape>
class LevelSet : public Term {
 public:
  /// The set must not be empty. Null weights are all 1.
  LevelSet(Vec x, double level, bool atMost, Owned<Vec> weights, Box box)
      : sweep_(x),
        level_(level),
        atMost_(atMost),
        weights_(1, std::move(weights)),
        box_(std::move(box)) {}

  ProxResult prox(Vec w, const ProxQuery& query, Vec x) override {
    MultiplierSearch search(query.step * multiplierPerStep_, atMost_ ? 0 : -kInfinity);
    const Request request{w, query.inverseMetric, x};
    for (double lastMiss = kInfinity;;) {
      const double multiplier = search.multiplier();
      const Sums sums = project(request, multiplier);
      const double miss = sums.total - level_;
      if (!std::isfinite(miss)) return {};
      if (query.step > 0) multiplierPerStep_ = multiplier / query.step;
      if (atMost_ && multiplier == 0 && miss <= 0) return {};
      const double rounding = kRounding * sums.size;
      // A sum of very many entries can have more noise than that.
      const bool isStuck =
          sums.rate > 0 && std::abs(miss) > lastMiss / 2 && std::abs(miss) <= 1e3 * rounding;
      lastMiss = std::abs(miss);
      if (lastMiss > rounding && !isStuck && advance(search, request, sums)) continue;
      if (multiplier != 0 && sums.rate > 0) polish(request, multiplier, miss / sums.rate);
      return {};
    }
  }

  double value(Vec) override { return 0; }
  bool isIndicator() const override { return true; }
  bool takesMetric() const override { return true; }
  Box* bounds() override { return &box_; }
  double enterDomain(Vec x) override { return prox(copyOf(x), {}, x).value; }

 private:
  static constexpr double kRounding = 16 * std::numeric_limits<double>::epsilon();

  struct Request {
    Vec w, inverseMetric, x;
  };
  struct Sums {
    double total;     ///< of weight * c(x)
    double rate;      ///< at which that falls as the multiplier rises
    double fullRate;  ///< the same if no entry were clamped
    double size;      ///< of the numbers whose rounding errors are in the total
  };
  struct Part {
    template <class At>
    auto path(At at) const {
      return Shape::path(at(w), at(weights) * at(scales), multiplier, at(lower), at(upper));
    }
    Column w, weights, scales, lower, upper;
    double multiplier;
  };

  Part partOf(const Request& request, double multiplier) {
    return {
        sweep_.read(request.w),  sweep_.read(weights_),   sweep_.readOrOnes(request.inverseMetric),
        sweep_.read(box_.lower), sweep_.read(box_.upper), multiplier};
  }

  /// `value` where the entry moves with the multiplier, and otherwise 0.
  template <class T>
  static T ifFree(const EntryPath<T>& path, const T& value) {
    return ifPositive(larger(path.low - path.free, path.free - path.high), 0,
                      ifPositive(path.high - path.low, value, 0));
  }

  Sums project(const Request& request, double multiplier) {
    Sums sums{};
    sweep_.forEachPart([&] {
      sweep_.sum(
          sums, [part = partOf(request, multiplier), out = sweep_.write(request.x)](auto at) {
            const auto path = part.path(at);
            const auto x = clamped(path.free, path.low, path.high), weight = at(part.weights);
            at.store(out, x);
            const auto measure = Shape::measure(x), slope = Shape::slope(x, path.speed);
            const auto freeSlope = ifFree(path, slope);
            return Sums{dot(weight, measure), dot(weight, freeSlope), dot(weight, slope),
                        dot(magnitude(weight),
                            magnitude(measure) + magnitude(part.multiplier * freeSlope))};
          });
    });
    allReduceInPlace(sweep_.comm(), &sums.total, sizeof(Sums) / sizeof(double));
    return sums;
  }

  bool advance(MultiplierSearch& search, const Request& request, const Sums& sums) {
    const double miss = sums.total - level_, multiplier = search.multiplier();
    if (sums.rate > 0)
      return search.advance(miss, Shape::newtonStep(sums.total, level_, sums.rate));
    const double direction = miss > 0 ? 1 : -1;
    const double flat = lengthOfFlat(request, multiplier, direction);
    if (flat >= Box::kNone) return atMost_ && miss < 0 && search.advance(miss, -multiplier, true);
    return search.advance(miss, direction * flat + (sums.fullRate > 0 ? miss / sums.fullRate : 0),
                          true);
  }

  /// How far the multiplier must move until a clamped entry comes free; kNone if none ever does.
  double lengthOfFlat(const Request& request, double multiplier, double direction) {
    if (!lengths_) lengths_ = duplicate(request.x);
    sweep_.forEachPart([&] {
      sweep_.map([=, part = partOf(request, multiplier), out = sweep_.write(lengths_)](auto at) {
        const auto path = part.path(at);
        const auto length =
            direction * (path.free - clamped(path.free, path.low, path.high)) / path.speed;
        at.store(out, ifPositive(path.high - path.low, ifPositive(length, length, Box::kNone),
                                 Box::kNone));
      });
    });
    PetscReal least = 0;
    A2GD_CALL(VecMin(lengths_, nullptr, &least));
    return least;
  }

  /// Applies a change of the multiplier that may be too small to add to it. The constraint then
  /// holds to the rounding error of x, however large w is.
  void polish(const Request& request, double multiplier, double change) {
    sweep_.forEachPart([&] {
      sweep_.map([=, part = partOf(request, multiplier), x = sweep_.write(request.x)](auto at) {
        const auto path = part.path(at);
        at.store(x, clamped(at(x) - change * ifFree(path, path.speed), path.low, path.high));
      });
    });
  }

  Sweep sweep_;
  double level_;
  bool atMost_;
  Coefficient weights_;
  Box box_;
  double multiplierPerStep_ =
      0;  ///< tends to that of the whole problem, so it starts the next search
  Owned<Vec> lengths_;
};

/// The part of a Shape whose total is piecewise linear in the multiplier.
struct PiecewiseLinear {
  static double newtonStep(double total, double level, double rate) {
    return (total - level) / rate;
  }
};

/// Whether `level` is below `least` by more than the rounding error of a sum of that `size`.
inline bool isOutOfReach(double level, double least, double size) {
  return level < least - 1e-13 * size;
}

}  // namespace a2gd
