// The JSON report of a run.
#pragma once

#include <cstdint>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace a2gd {

/// Keys keep their order. A slash nests them: "seconds/solve". NaN and infinity become null.
class Report {
 public:
  template <class T>
  void set(const std::string& key, const T& value) {
    if constexpr (std::is_same_v<T, bool> || std::is_floating_point_v<T>) {
      entries_.emplace_back(key, value);
    } else if constexpr (std::is_integral_v<T>) {
      entries_.emplace_back(key, static_cast<std::int64_t>(value));
    } else {
      entries_.emplace_back(key, std::string(value));
    }
  }

  /// Not collective.
  void write(const std::string& path) const;

 private:
  using Value = std::variant<bool, std::int64_t, double, std::string>;
  std::vector<std::pair<std::string, Value>> entries_;
};

}  // namespace a2gd
