#include "io/gmsh_reader.hpp"

#include <algorithm>
#include <unordered_map>

#include "io/gmsh_element_types.hpp"
#include "io/gmsh_input.hpp"
#include "io/gmsh_partitions.hpp"
#include "io/numbers.hpp"
#include "io/surface_cells.hpp"

namespace a2gd {
namespace {

/// Keeps DMPlex's count of cells, edges and vertices within 32 bits.
constexpr std::int64_t kMostGmshEntries = 100'000'000;

/// Nothing is allocated for a declared count, so memory follows what the file really holds.
class GmshParser {
 public:
  explicit GmshParser(const std::string& path) : input_(GmshInput::open(path)) {}

  GmshMesh parse() {
    const bool old = input_->version() == GmshVersion::k2;
    for (std::string section; !(section = input_->line()).empty();) {
      if (section == "$Nodes") {
        old ? readNodeList(false) : readBlocks(&GmshParser::readNodeBlock);
        input_->expect("$EndNodes");
      } else if (section == "$ParametricNodes" && old) {
        readNodeList(true);
        input_->expect("$EndParametricNodes");
      } else if (section == "$Elements") {
        old ? readElementList() : readBlocks(&GmshParser::readElementBlock);
        input_->expect("$EndElements");
      } else if (section == "$PartitionedEntities" && !old) {
        partitions_.readEntities(*input_);
        input_->expect("$EndPartitionedEntities");
      } else if (section[0] == '$') {
        if (section == "$Periodic") result_.periodic = countPeriodicLinks() > 0;
        skipSection(section);
      }
    }
    partitions_.requireWhole(*input_);
    if (cells_.empty()) {
      input_->fail(
          "the file has no triangles or quadrilaterals; mesh with 'gmsh -2', and if there "
          "are physical groups, put the surface in one");
    }
    try {
      result_.mesh = triangulate(points_, cells_);
    } catch (const BadCell& bad) {
      const CellSource& source = sources_[bad.cell];
      throw input_->errorAt(source.position, concat("element ", source.tag, ' ', bad.fault));
    }
    return std::move(result_);
  }

 private:
  struct CellSource {
    std::int64_t tag;
    std::int64_t position;
  };

  void skipSection(const std::string& name) {
    const std::int64_t start = input_->position();
    const std::string end = "$End" + name.substr(1);
    for (std::string_view line; (line = input_->line()) != end;) {
      if (!line.empty()) continue;
      throw input_->errorAt(start, concat("the file is truncated: ", excerpt(name), " never ends"));
    }
  }

  std::int64_t limited(std::int64_t count) const {
    if (count < 0 || count > kMostGmshEntries) {
      input_->fail(concat("a count must be from 0 to ", kMostGmshEntries, ", not ", count));
    }
    return count;
  }

  /// Version 2 writes it as text in a binary file too.
  std::int64_t readCountLine() {
    const std::string_view line = input_->line();
    const std::optional<std::int64_t> count = parseInteger(line);
    if (!count) input_->fail("expected the number of entries, not " + excerpt(line));
    return limited(*count);
  }

  std::int64_t countPeriodicLinks() {
    if (input_->version() == GmshVersion::k2) return readCountLine();
    input_->beginRecord();
    return input_->tag();
  }

  void addNodeTag(std::int64_t tag) {
    const auto index = static_cast<PetscInt>(limited(static_cast<std::int64_t>(indices_.size())));
    if (!indices_.emplace(tag, index).second) input_->fail(concat("node ", tag, " appears twice"));
  }

  void readCoordinates() {
    for (double& coordinate : points_.emplace_back()) {
      coordinate = input_->real();
      if (std::abs(coordinate) <= kLargestCoordinate) continue;
      input_->fail(concat("coordinate ", coordinate, " is beyond ", kLargestCoordinate));
    }
  }

  void skipParameters(std::int64_t count) {
    for (; count > 0; --count) input_->real();
    input_->endRecord();
  }

  /// Reads the dimension and tag of a geometric entity, and returns the dimension.
  std::int64_t readEntity() {
    const std::int64_t first = input_->integer();
    const std::int64_t second = input_->integer();
    return input_->version() == GmshVersion::k40 ? second : first;
  }

  void readElementNodes(std::int64_t tag, const ElementType& type) {
    SurfaceCell cell{{}, type.corners};
    for (int i = 0; i < type.nodes; ++i) {
      const std::int64_t node = input_->tag();
      if (type.corners < 3 || i >= type.corners) continue;
      const auto found = indices_.find(node);
      if (found == indices_.end()) {
        input_->fail(concat("element ", tag, " uses node ", node, ", which is not in $Nodes"));
      }
      cell.corners[i] = found->second;
    }
    input_->endRecord();
    if (type.corners < 3) return;
    limited(static_cast<std::int64_t>(cells_.size()));
    cells_.push_back(cell);
    sources_.push_back({tag, input_->position()});
    result_.curvedCells += type.nodes > type.corners;
    result_.quadrilaterals += type.corners == 4;
  }

  // ---- Version 2

  void readNodeList(bool parametric) {
    for (std::int64_t left = readCountLine(); left > 0; --left) {
      input_->beginRecord();
      addNodeTag(input_->tag());
      readCoordinates();
      const std::int64_t dimension = parametric ? readEntity() : 0;
      skipParameters(dimension < 3 ? dimension : 0);
    }
  }

  /// A text line gives its own type and number of labels; a binary file gives them for a run.
  void readElementList() {
    ElementType type{};
    std::int64_t labels = 0;
    std::int64_t leftInRun = 0;
    for (std::int64_t left = readCountLine(); left > 0; --left, --leftInRun) {
      while (input_->isBinary() && leftInRun == 0) {
        type = readElementType(*input_);
        leftInRun = input_->size();
        labels = input_->size();
      }
      input_->beginRecord();
      const std::int64_t tag = input_->size();
      if (!input_->isBinary()) {
        type = readElementType(*input_);
        labels = input_->size();
      }
      // The physical group, the entity, the number of partitions, and the cell's own partition.
      for (std::int64_t i = 0; i < labels; ++i) {
        const std::int64_t label = input_->integer();
        if (i == 3 && type.corners > 2) partitions_.addCell(*input_, label);
      }
      readElementNodes(tag, type);
    }
  }

  // ---- Version 4

  void readBlocks(void (GmshParser::*readBlock)()) {
    input_->beginRecord();
    const std::int64_t blocks = limited(input_->size());
    limited(input_->size());  // the total, which the blocks repeat
    if (input_->version() == GmshVersion::k41) {
      input_->size();  // the least tag
      input_->size();  // the greatest
    }
    input_->endRecord();
    for (std::int64_t i = 0; i < blocks; ++i) (this->*readBlock)();
  }

  std::int64_t readBlockSize() {
    const std::int64_t count = limited(input_->size());
    input_->endRecord();
    return count;
  }

  void readNodeBlock() {
    input_->beginRecord();
    const std::int64_t dimension = readEntity();
    const bool parametric = input_->integer() != 0;
    const std::int64_t count = readBlockSize();
    const bool tagsFirst = input_->version() == GmshVersion::k41;
    for (std::int64_t i = 0; tagsFirst && i < count; ++i) {
      input_->beginRecord();
      addNodeTag(input_->tag());
    }
    input_->endRecord();
    for (std::int64_t i = 0; i < count; ++i) {
      input_->beginRecord();
      if (!tagsFirst) addNodeTag(input_->tag());
      readCoordinates();
      skipParameters(parametric ? dimension : 0);
    }
  }

  void readElementBlock() {
    input_->beginRecord();
    readEntity();
    const ElementType type = readElementType(*input_);
    for (std::int64_t left = readBlockSize(); left > 0; --left) {
      input_->beginRecord();
      readElementNodes(input_->tag(), type);
    }
  }

  std::unique_ptr<GmshInput> input_;
  std::unordered_map<std::int64_t, PetscInt> indices_;  ///< into points_, by tag
  std::vector<Point3> points_;
  std::vector<SurfaceCell> cells_;
  std::vector<CellSource> sources_;
  GmshPartitions partitions_;
  GmshMesh result_;
};

}  // namespace

GmshMesh readGmsh(const std::string& path) { return GmshParser(path).parse(); }

}  // namespace a2gd
