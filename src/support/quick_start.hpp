// Spares a lone process the start-up of a parallel job.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

extern char** environ;  // NOLINT(readability-redundant-declaration): only glibc declares it

namespace a2gd {

/// The environment, and the lines of the user's file of Open MPI parameters as its variables.
inline std::vector<std::string> openMpiSettings() {
  std::vector<std::string> settings;
  for (char** variable = environ; variable && *variable; ++variable)
    settings.emplace_back(*variable);
  if (const char* home = std::getenv("HOME")) {
    std::ifstream file(std::string(home) + "/.openmpi/mca-params.conf");
    for (std::string line; std::getline(file >> std::ws, line);) {
      settings.push_back("OMPI_MCA_" + line);
    }
  }
  return settings;
}

/// Unless a launcher may have started this process, tells Open MPI to start no daemon and to search
/// for no network, which takes longer than most small solves. It leaves alone whatever the user has
/// set, and other MPIs ignore it. Call it before MPI_Init().
inline void requestQuickStart() {
  const std::vector<std::string> settings = openMpiSettings();
  const auto anyStartsWith = [&](std::initializer_list<std::string_view> starts) {
    return std::any_of(settings.begin(), settings.end(), [&](const std::string& setting) {
      return std::any_of(starts.begin(), starts.end(),
                         [&](std::string_view start) { return setting.rfind(start, 0) == 0; });
    });
  };
  const bool launched =
      anyStartsWith({"OMPI_COMM_WORLD_", "OMPI_MCA_orte_hnp_uri", "PMI_", "PMIX_RANK",
                     "PMIX_NAMESPACE", "PMIX_SERVER_URI", "SLURM_STEP_ID", "SLURM_STEPID",
                     "FLUX_JOB_ID", "ALPS_APP_PE", "PALS_RANKID", "JSM_NAMESPACE_RANK"});
  const bool otherParameterFiles =
      anyStartsWith({"OMPI_MCA_mca_base_param_file", "OMPI_MCA_mca_param_files"});
  if (launched || otherParameterFiles) return;

  const auto setUnless = [&](std::initializer_list<std::string_view> related, const char* name,
                             const char* value) {
    if (!anyStartsWith(related)) setenv(name, value, /*overwrite=*/0);
  };
  setUnless({"OMPI_MCA_ess"}, "OMPI_MCA_ess_singleton_isolated", "1");
  // Lone processes would all make and remove the same folder, under one another's feet.
  const char* isolated = std::getenv("OMPI_MCA_ess_singleton_isolated");
  if (isolated && std::string_view(isolated) == "1") {
    setUnless({"OMPI_MCA_orte_create_session_dirs"}, "OMPI_MCA_orte_create_session_dirs", "0");
  }
  setUnless({"OMPI_MCA_pml", "OMPI_MCA_mtl"}, "OMPI_MCA_pml", "ob1");
  setUnless({"OMPI_MCA_btl=", "OMPI_MCA_btl ", "OMPI_MCA_btl\t"}, "OMPI_MCA_btl", "self");
  // hwloc's plugins look for network cards, GPUs and X displays.
  setUnless({"HWLOC_"}, "HWLOC_PLUGINS_PATH", "");
}

}  // namespace a2gd
