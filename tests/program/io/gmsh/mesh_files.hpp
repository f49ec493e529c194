// Writes small meshes in each of Gmsh's layouts.
#pragma once

#include <algorithm>
#include <iomanip>
#include <sstream>

#include "io/triangle_mesh.hpp"

namespace a2gd::test {

struct MeshLayout {
  int version = 2;
  bool binary = false;
  bool swapBytes = false;
  bool parametric = false;
};

struct FileElement {
  int type;
  std::vector<int> nodes;  ///< counted from 1
};

class MeshFileWriter {
 public:
  explicit MeshFileWriter(const MeshLayout& layout) : layout_(layout) {
    out_ << std::setprecision(17) << "$MeshFormat\n"
         << (old() ? "2.2 " : "4.1 ") << layout.binary << " 8\n";
    if (layout.binary) integers({1});
    endSection("MeshFormat");
  }

  void nodes(const std::vector<Point3>& points) {
    const auto count = static_cast<int>(points.size());
    const std::string name = old() && layout_.parametric ? "ParametricNodes" : "Nodes";
    beginSection(name, 1, count);
    if (!old()) {
      blockHeader(layout_.parametric, count);
      for (int tag = 1; tag <= count; ++tag) sizes({tag}).endLine();
    }
    for (int i = 0; i < count; ++i) {
      if (old()) sizes({i + 1});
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
      if (!old()) {
        blockHeader(list[i].type, 1);
        sizes({i + 1});
      } else if (layout_.binary) {
        integers({list[i].type, 1, 2, i + 1, 7, 1});
      } else {
        integers({i + 1, list[i].type, 2, 7, 1});
      }
      sizes(list[i].nodes).endLine();
    }
    endSection("Elements");
  }

  std::string text() const { return out_.str(); }

 private:
  bool old() const { return layout_.version == 2; }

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

  void endLine() { out_ << (layout_.binary ? "" : "\n"); }

  void blockHeader(int kind, int count) {
    integers({2, 1, kind});
    sizes({count}).endLine();
  }

  void beginSection(const std::string& name, int blocks, int count) {
    out_ << '$' << name << '\n';
    if (old()) {
      out_ << count << '\n';
    } else {
      sizes({blocks, count, 1, count}).endLine();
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
  writer.nodes(points);
  writer.elements(elements);
  return writer.text();
}

}  // namespace a2gd::test
