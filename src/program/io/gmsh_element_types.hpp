// Gmsh's codes for kinds of element.
#pragma once

#include "io/gmsh_input.hpp"

namespace a2gd {

struct ElementType {
  int code;
  int corners;  ///< 1 for a point, 2 for a line; Gmsh lists the corners first
  int nodes;
};

constexpr ElementType kElementTypes[] = {
    {2, 3, 3},   {3, 4, 4},    {1, 2, 2},   {15, 1, 1},  {8, 2, 3},   {26, 2, 4},  {27, 2, 5},
    {28, 2, 6},  {62, 2, 7},   {63, 2, 8},  {64, 2, 9},  {65, 2, 10}, {66, 2, 11}, {9, 3, 6},
    {20, 3, 9},  {21, 3, 10},  {22, 3, 12}, {23, 3, 15}, {24, 3, 15}, {25, 3, 21}, {42, 3, 28},
    {43, 3, 36}, {44, 3, 45},  {45, 3, 55}, {46, 3, 66}, {10, 4, 9},  {16, 4, 8},  {36, 4, 16},
    {37, 4, 25}, {38, 4, 36},  {39, 4, 12}, {40, 4, 16}, {41, 4, 20}, {47, 4, 49}, {48, 4, 64},
    {49, 4, 81}, {50, 4, 100}, {51, 4, 121}};

inline bool isVolumeType(std::int64_t code) {
  const auto within = [code](int first, int last) { return first <= code && code <= last; };
  return within(4, 7) || within(11, 14) || within(17, 19) || within(29, 33) || within(71, 75) ||
         within(90, 132);
}

inline ElementType readElementType(GmshInput& input) {
  const std::int64_t code = input.integer();
  for (const ElementType& type : kElementTypes) {
    if (type.code == code) return type;
  }
  input.fail(concat("element type ", code,
                    isVolumeType(code) ? " is a 3-D cell; only planar meshes are supported"
                                       : " is not supported"));
}

}  // namespace a2gd
