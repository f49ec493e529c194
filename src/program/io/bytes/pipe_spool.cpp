#include "io/bytes/pipe_spool.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <map>

#include "support/collective.hpp"
#include "support/memory_limit.hpp"

namespace a2gd {
namespace {

constexpr std::size_t kSpoolBlockSize = std::size_t{1} << 20U;

std::map<std::string, Descriptor>& spools() {
  static std::map<std::string, Descriptor> byPath;
  return byPath;
}

std::string temporaryFolder() {
  const char* folder = std::getenv("TMPDIR");
  return folder && *folder ? folder : "/tmp";
}

[[noreturn]] void failToSpool(const std::string& path) {
  const char* cause = std::strerror(errno);
  throw Error(concat("cannot keep a copy of ", path, " in ", temporaryFolder(), ": ", cause,
                     "; set TMPDIR to another folder"));
}

[[noreturn]] void failToOpen(const std::string& path) {
  const char* cause = std::strerror(errno);
  const bool inherited = path.rfind("/dev/fd/", 0) == 0;
  throw Error(concat("cannot read ", path, ": ", cause,
                     inherited ? "; a launcher passes on only standard input, which is '-'" : ""));
}

Descriptor openPipe(const std::string& path) {
  Descriptor pipe(path == kStandardInput ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY));
  if (!pipe.isOpen()) failToOpen(path);
  if (isatty(pipe.get())) throw Error(path + " is a terminal; pipe the data in, or name a file");
  return pipe;
}

/// Fills the block, but for the last one.
void readPipe(const Descriptor& pipe, const std::string& path, std::string& block) {
  block.resize(kSpoolBlockSize);
  std::size_t filled = 0;
  while (filled < block.size()) {
    const ssize_t count = read(pipe.get(), &block[filled], block.size() - filled);
    if (count == 0) break;
    if (count > 0) {
      filled += count;
    } else if (errno == EAGAIN) {
      pollfd waiting{pipe.get(), POLLIN, 0};
      poll(&waiting, 1, -1);
    } else if (errno != EINTR) {
      failToOpen(path);
    }
  }
  block.resize(filled);
}

/// Its name is gone before any data arrives, so that no end of the job leaves it behind.
Descriptor createSpool(MPI_Comm comm, MPI_Comm node, const std::string& path) {
  const bool leads = rankOf(node) == 0;
  std::string name = temporaryFolder() + "/a2gd-XXXXXX";
  Descriptor spool;
  collectively(comm, [&] {
    if (leads) spool = Descriptor(mkstemp(name.data()));
    if (leads && !spool.isOpen()) failToSpool(path);
  });
  broadcast(node, name, 0);
  if (!leads) spool = Descriptor(open(name.c_str(), O_RDONLY));
  const int cause = errno;
  checkMpi(MPI_Barrier(node));
  if (leads) unlink(name.c_str());
  collectively(comm, [&] {
    errno = cause;
    if (!spool.isOpen()) failToSpool(path);
  });
  return spool;
}

}  // namespace

void spoolPipe(MPI_Comm comm, MPI_Comm node, const std::string& path) {
  const bool leads = rankOf(node) == 0;
  Descriptor spool = createSpool(comm, node, path);
  Descriptor pipe;
  onRoot(comm, [&] { pipe = openPipe(path); });
  // A pipe without end must not fill the disk.
  double room = allReduce(comm, leads ? memoryOfNode() : 0);
  const std::string tooLong = concat(path, " is longer than the job's memory, ", inBytes(room));
  std::string block;
  do {
    onRoot(comm, [&] { readPipe(pipe, path, block); });
    broadcast(comm, block, 0);
    room -= static_cast<double>(block.size());
    if (room < 0) throw Error(tooLong);
    collectively(comm, [&] {
      if (leads && !spool.write(block)) failToSpool(path);
    });
  } while (block.size() == kSpoolBlockSize);
  spools()[path] = std::move(spool);
}

void spoolIfPipe(MPI_Comm comm, const std::string& path) {
  if (spools().count(path) > 0) return;
  struct stat status {};
  const bool isPipe =
      rankOf(comm) == 0 &&
      (path == kStandardInput || (stat(path.c_str(), &status) == 0 && S_ISFIFO(status.st_mode)));
  if (allReduce(comm, isPipe ? 1 : 0) > 0) spoolPipe(comm, NodeRanks(comm), path);
}

Descriptor openSpoolOrFile(const std::string& path) {
  const auto spool = spools().find(path);
  // Opening a pipe that has no writer would otherwise wait for ever.
  Descriptor file(spool != spools().end() ? dup(spool->second.get())
                                          : open(path.c_str(), O_RDONLY | O_NONBLOCK));
  if (!file.isOpen()) failToOpen(path);
  return file;
}

}  // namespace a2gd
