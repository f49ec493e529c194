// Spares a lone process the start-up of a parallel job.
#pragma once

namespace a2gd {

/// Unless a launcher may have started this process, tells Open MPI to start no daemon and to search
/// for no network, which takes longer than most small solves. It leaves alone whatever the user has
/// set, and other MPIs ignore it. Call it before MPI_Init().
void requestQuickStart();

}  // namespace a2gd
