// Writes small meshes in each of Gmsh's layouts.
#pragma once

#include <algorithm>
#include <iomanip>
#include <sstream>

#include "io/triangle_mesh.hpp"
#include "support/error.hpp"

namespace a2gd::test {

struct MeshLayout {
  double version = 2.2;
  bool binary = false;
  bool swapBytes = false;
  bool parametric = false;
  std::vector<int> partitions = {};  ///< that the file holds, of 3, one for each element in turn
  bool periodic = false;
};

struct FileElement {
  int type;
  std::vector<int> nodes;  ///< counted from 1
};

class MeshFileWriter {
 public:
  explicit MeshFileWriter(const MeshLayout& layout) : layout_(layout) {
    out_ << std::setprecision(17) << "$MeshFormat\n"
         << concat(layout.version) << ' ' << layout.binary << " 8\n";
    if (layout.binary) integers({1});
    endSection("MeshFormat");
  }

  void nodes(const std::vector<Point3>& points) {
    const auto count = static_cast<int>(points.size());
    const std::string name = old() && layout_.parametric ? "ParametricNodes" : "Nodes";
    beginSection(name, 1, count);
    if (!old()) {
      blockHeader(layout_.parametric, count);
      for (int tag = 1; latest() && tag <= count; ++tag) tags({tag}).endLine();
    }
    for (int i = 0; i < count; ++i) {
      if (!latest()) tags({i + 1});
      for (const double coordinate : points[i]) put(coordinate);
      if (layout_.parametric && old()) integers({2, 1});
      if (layout_.parametric) put(0.25).put(0.75);
      endLine();
    }
    endSection(name);
  }

  void elements(const std::vector<FileElement>& list) {
    const auto count = static_cast<int>(list.size());
    beginSection("Elements", count, count);
    for (int i = 0; i < count; ++i) {
      const std::vector<int>& partitions = layout_.partitions;
      const int labels = partitions.empty() ? 2 : 4;
      if (!old()) {
        blockHeader(list[i].type, 1);
        tags({i + 1});
      } else if (layout_.binary) {
        integers({list[i].type, 1, labels, i + 1, 7, 1});
      } else {
        integers({i + 1, list[i].type, labels, 7, 1});
      }
      if (old() && labels == 4) integers({1, partitions[i % partitions.size()]});
      tags(list[i].nodes).endLine();
    }
    endSection("Elements");
  }

  /// A point that all three partitions share, and a surface for each that the file holds.
  void partitionedEntities() {
    if (old() || layout_.partitions.empty()) return;
    out_ << "$PartitionedEntities\n";
    sizes({3}).endLine();
    sizes({0}).endLine();
    sizes({1, 0, static_cast<int>(layout_.partitions.size()), 0}).endLine();
    const auto entity = [this](const std::vector<int>& partitions, int coordinates) {
      integers({5, 2, 1});
      sizes({static_cast<int>(partitions.size())}).integers(partitions);
      for (int i = 0; i < coordinates; ++i) put(0.5);
      sizes({1}).integers({7});
    };
    entity({1, 2, 3}, latest() ? 3 : 6);
    endLine();
    for (const int partition : layout_.partitions) {
      entity({partition}, 6);
      sizes({0}).endLine();
    }
    endSection("PartitionedEntities");
  }

  /// Only the count of links is true to the format.
  void periodicLinks() {
    if (!layout_.periodic) return;
    out_ << "$Periodic\n" << (old() ? "1\n" : "");
    if (!old()) tags({1}).endLine();
    integers({0, 2, 1});
    endLine();
    endSection("Periodic");
  }

  std::string text() const { return out_.str(); }

 private:
  bool old() const { return layout_.version < 4; }
  bool latest() const { return layout_.version > 4; }

  template <class T>
  MeshFileWriter& put(T value) {
    std::string bytes(reinterpret_cast<const char*>(&value), sizeof value);
    if (layout_.swapBytes) std::reverse(bytes.begin(), bytes.end());
    layout_.binary ? out_ << bytes : out_ << value << ' ';
    return *this;
  }

  void integers(const std::vector<int>& values) {
    for (const int value : values) put(value);
  }

  MeshFileWriter& sizes(const std::vector<int>& values) {
    for (const int value : values) old() ? put(value) : put(std::int64_t{value});
    return *this;
  }

  MeshFileWriter& tags(const std::vector<int>& values) {
    if (latest()) return sizes(values);
    integers(values);
    return *this;
  }

  void endLine() { out_ << (layout_.binary ? "" : "\n"); }

  void blockHeader(int kind, int count) {
    integers({latest() ? 2 : 1, latest() ? 1 : 2, kind});
    sizes({count}).endLine();
  }

  void beginSection(const std::string& name, int blocks, int count) {
    out_ << '$' << name << '\n';
    if (old()) {
      out_ << count << '\n';
    } else {
      sizes({blocks, count});
      if (latest()) sizes({1, count});
      endLine();
    }
  }

  void endSection(const std::string& name) {
    out_ << (layout_.binary ? "\n$End" : "$End") << name << '\n';
  }

  MeshLayout layout_;
  std::ostringstream out_;
};

inline std::string meshFile(const std::vector<Point3>& points,
                            const std::vector<FileElement>& elements,
                            const MeshLayout& layout = {}) {
  MeshFileWriter writer(layout);
  writer.partitionedEntities();
  writer.nodes(points);
  writer.elements(elements);
  writer.periodicLinks();
  return writer.text();
}

}  // namespace a2gd::test
