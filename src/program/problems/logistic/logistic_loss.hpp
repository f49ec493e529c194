// The logistic loss at any margin, written without branches or calls so that loops vectorise.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>

namespace a2gd {

/// exp(-t) for t >= 0, to a few units in the last place; 0 where it would be subnormal.
inline double expOfNegative(double t) {
  constexpr double kLn2High = 0x1.62e42feep-1;  // short enough for an exact product with k
  constexpr double kLn2Low = 0x1.a39ef35793c76p-33;
  constexpr double kRounder = 0x1.8p52;  // adding it leaves the nearest integer in the low bits

  // exp(-t) = 2^k exp(r), with |r| <= ln(2) / 2.
  const double shifted = kRounder - t * M_LOG2E;
  const double k = shifted - kRounder;
  const double r = (-t - k * kLn2High) - k * kLn2Low;
  double coefficient = 1.0 / 6227020800;  // 1 / 13!
  double series = coefficient;
#pragma GCC unroll 13
  for (int n = 13; n > 0; --n) {
    coefficient *= n;
    series = series * r + (n > 2 ? coefficient : 1);
  }
  std::uint64_t bits = 0;
  std::memcpy(&bits, &shifted, sizeof bits);
  bits = (bits + 1023) << 52U;
  double power = 0;
  std::memcpy(&power, &bits, sizeof power);
  return t > 708 ? 0 : series * power;
}

/// log(1 + e) for 0 <= e <= 1, as 2 atanh(s) with |s| < 0.172, after halving a large 1 + e.
inline double logOfOnePlus(double e) {
  const bool halve = e > M_SQRT2 - 1;
  const double s = (halve ? e - 1 : e) / (e + (halve ? 3 : 2));
  double series = 0;
#pragma GCC unroll 11
  for (int n = 21; n > 0; n -= 2) series = series * (s * s) + 2.0 / n;
  return s * series + (halve ? M_LN2 : 0);
}

/// log(1 + e) for any finite e >= 0, after dividing 1 + e by its power of two.
inline double logOfOnePlusAny(double e) {
  constexpr std::uint64_t kFraction = (std::uint64_t{1} << 52U) - 1;
  const double sum = 1 + e;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &sum, sizeof bits);
  const std::uint64_t mantissaBits = (bits & kFraction) | (std::uint64_t{1023} << 52U);
  const std::uint64_t exponentBits = (bits >> 52U) | (std::uint64_t{1023 + 52} << 52U);
  double mantissa = 0;
  double exponent = 0;  // plus 2^52 + 1023
  std::memcpy(&mantissa, &mantissaBits, sizeof mantissa);
  std::memcpy(&exponent, &exponentBits, sizeof exponent);
  const bool isLarge = e > 1;
  return logOfOnePlus(isLarge ? mantissa - 1 : e) +
         (isLarge ? exponent - (0x1p52 + 1023) : 0) * M_LN2;
}

/// log(1 + exp(-margin))
inline double logisticLoss(double margin) {
  return logOfOnePlus(expOfNegative(std::abs(margin))) + (margin < 0 ? -margin : 0);
}

/// 1 / (1 + exp(-margin))
inline double sigmoid(double margin) {
  const double e = expOfNegative(std::abs(margin));
  return (margin < 0 ? e : 1) / (1 + e);
}

/// The second derivative of the loss.
inline double logisticCurvature(double margin) {
  const double e = expOfNegative(std::abs(margin));
  return e / ((1 + e) * (1 + e));
}

}  // namespace a2gd
