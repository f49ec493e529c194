#include "io/vtu_writer.hpp"

#include <algorithm>
#include <optional>

#include "io/atomic_file.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

constexpr std::uint8_t kVtkTriangle = 5;
constexpr std::int64_t kVtuMessageBytes = 1 << 20;

/// This rank's bytes of one DataArray.
struct VtuArray {
  template <class T>
  VtuArray(MPI_Comm comm, std::string xmlAttributes, const std::vector<T>& values)
      : attributes(std::move(xmlAttributes)),
        data(reinterpret_cast<const char*>(values.data())),
        bytes(static_cast<std::int64_t>(values.size() * sizeof(T))),
        totalBytes(allReduce(comm, bytes)) {}

  std::string attributes;
  const char* data;
  std::int64_t bytes;
  std::int64_t totalBytes;
};

/// The arrays come in the order points, connectivity, offsets, types, and then the fields.
void writeVtuHeader(std::ostream& out, const std::vector<VtuArray>& arrays, const VtuPart& part) {
  std::size_t next = 0;
  std::int64_t offset = 0;
  const auto declare = [&](std::size_t count) {
    for (; count > 0; --count, ++next) {
      out << "<DataArray " << arrays[next].attributes << R"( format="appended" offset=")" << offset
          << "\"/>\n";
      offset += static_cast<std::int64_t>(sizeof(std::uint64_t)) + arrays[next].totalBytes;
    }
  };
  out << "<?xml version=\"1.0\"?>\n"
      << R"(<VTKFile type="UnstructuredGrid" version="1.0" header_type="UInt64" byte_order=")"
      << (PetscBinaryBigEndian() ? "BigEndian" : "LittleEndian") << "\">\n<UnstructuredGrid>\n"
      << "<Piece NumberOfPoints=\"" << arrays[0].totalBytes / sizeof(Point3)
      << "\" NumberOfCells=\"" << arrays[3].totalBytes << "\">\n<Points>\n";
  declare(1);
  out << "</Points>\n<Cells>\n";
  declare(3);
  out << "</Cells>\n<PointData";
  if (!part.pointFields.empty()) out << " Scalars=\"" << part.pointFields[0].name << '"';
  out << ">\n";
  declare(part.pointFields.size());
  out << "</PointData>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_";
}

/// In short messages that wait for their receiver, so that none pile up on rank 0.
void sendToWriter(MPI_Comm comm, const VtuArray& array) {
  checkMpi(MPI_Ssend(&array.bytes, 1, MPI_INT64_T, 0, 0, comm));
  for (std::int64_t sent = 0; sent < array.bytes; sent += kVtuMessageBytes) {
    const auto count = static_cast<int>(std::min(kVtuMessageBytes, array.bytes - sent));
    checkMpi(MPI_Ssend(array.data + sent, count, MPI_BYTE, 0, 0, comm));
  }
}

void writeInRankOrder(MPI_Comm comm, std::ostream& out, const VtuArray& array) {
  out.write(reinterpret_cast<const char*>(&array.totalBytes), sizeof array.totalBytes);
  out.write(array.data, array.bytes);
  std::vector<char> buffer(kVtuMessageBytes);
  for (int rank = 1; rank < sizeOf(comm); ++rank) {
    std::int64_t left = 0;
    checkMpi(MPI_Recv(&left, 1, MPI_INT64_T, rank, 0, comm, MPI_STATUS_IGNORE));
    for (; left > 0; left -= kVtuMessageBytes) {
      const auto count = static_cast<int>(std::min(kVtuMessageBytes, left));
      checkMpi(MPI_Recv(buffer.data(), count, MPI_BYTE, rank, 0, comm, MPI_STATUS_IGNORE));
      out.write(buffer.data(), count);
    }
  }
}

}  // namespace

void writeVtu(MPI_Comm comm, const std::string& path, const VtuPart& part) {
  const auto corners = static_cast<std::int64_t>(3 * part.triangles.size());
  std::int64_t end = 0;
  checkMpi(MPI_Scan(&corners, &end, 1, MPI_INT64_T, MPI_SUM, comm));
  end -= corners;
  std::vector<std::int64_t> cellEnds(part.triangles.size());
  for (std::int64_t& cellEnd : cellEnds) cellEnd = end += 3;
  const std::vector<std::uint8_t> cellTypes(part.triangles.size(), kVtkTriangle);

  std::vector<VtuArray> arrays;
  arrays.emplace_back(comm, R"(type="Float64" Name="Points" NumberOfComponents="3")", part.points);
  arrays.emplace_back(comm, R"(type="Int64" Name="connectivity")", part.triangles);
  arrays.emplace_back(comm, R"(type="Int64" Name="offsets")", cellEnds);
  arrays.emplace_back(comm, R"(type="UInt8" Name="types")", cellTypes);
  for (const VtuPart::Field& field : part.pointFields) {
    arrays.emplace_back(comm, concat(R"(type="Float64" Name=")", field.name, '"'), field.values);
  }

  // A stream remembers a failed write, so rank 0 goes on receiving and commit() reports it.
  std::optional<AtomicFile> file;
  onRoot(comm, [&] { file.emplace(path); });
  if (file) {
    writeVtuHeader(file->stream(), arrays, part);
    for (const VtuArray& array : arrays) writeInRankOrder(comm, file->stream(), array);
    file->stream() << "\n</AppendedData>\n</VTKFile>\n";
  } else {
    for (const VtuArray& array : arrays) sendToWriter(comm, array);
  }
  onRoot(comm, [&] { file->commit(); });
}

}  // namespace a2gd
