#include "io/report.hpp"

#include <nlohmann/json.hpp>

#include "io/atomic_file.hpp"

namespace a2gd {

void Report::write(const std::string& path) const {
  using Json = nlohmann::ordered_json;
  Json document = Json::object();
  for (const auto& [key, value] : entries_) {
    Json& slot = document[Json::json_pointer("/" + key)];
    std::visit([&slot](const auto& content) { slot = content; }, value);
  }
  AtomicFile file(path);
  // File names need not be UTF-8.
  file.stream() << document.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
  file.commit();
}

}  // namespace a2gd
