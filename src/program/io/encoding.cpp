#include "io/encoding.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>

#include "support/error.hpp"

namespace a2gd {

const char* detectWideEncoding(std::string_view start) {
  using namespace std::string_view_literals;
  if (start.substr(0, 4) == "\xff\xfe\0\0"sv) return "UTF-32LE";
  if (start.substr(0, 4) == "\0\0\xfe\xff"sv) return "UTF-32BE";
  if (start.substr(0, 2) == "\xff\xfe") return "UTF-16LE";
  if (start.substr(0, 2) == "\xfe\xff") return "UTF-16BE";

  // Without a mark, UTF-16 shows as text in which every other byte is zero.
  const std::size_t units = std::min<std::size_t>(start.size() / 2, 64);
  const auto looksWide = [&](std::size_t lowByte) {
    std::size_t plain = 0;
    for (std::size_t i = 0; i < units; ++i) {
      plain += start[2 * i + 1 - lowByte] == 0 && start[2 * i + lowByte] >= '\t';
    }
    return units >= 2 && 4 * plain >= 3 * units;
  };
  if (looksWide(0)) return "UTF-16LE";
  return looksWide(1) ? "UTF-16BE" : nullptr;
}

bool isUtf8(std::string_view text) {
  for (std::size_t i = 0; i < text.size();) {
    const auto lead = static_cast<unsigned char>(text[i++]);
    if (lead < 0x80) continue;
    if (lead < 0xc2 || lead > 0xf4) return false;
    const unsigned following = 1 + (lead >= 0xe0) + (lead >= 0xf0);
    std::uint32_t code = lead & (0x3fU >> following);
    for (unsigned k = 0; k < following; ++k, ++i) {
      if (i == text.size() || (text[i] & 0xc0) != 0x80) return false;
      code = code << 6U | (text[i] & 0x3fU);
    }
    const bool overlong = following > 1 && code < (following == 2 ? 0x800U : 0x10000U);
    if (overlong || code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) return false;
  }
  return true;
}

std::string fromWindows1252(std::string_view text) {
  static const std::array<std::string, 256> characters = [] {
    std::array<std::string, 256> all;
    Utf8Converter windows("WINDOWS-1252"), latin("ISO-8859-1");
    for (std::size_t code = 0; code < all.size(); ++code) {
      const std::string byte(1, static_cast<char>(code));
      all[code] = windows.convert(byte, true);
      if (all[code] == kReplacementCharacter) all[code] = latin.convert(byte, true);
    }
    return all;
  }();
  std::string result;
  for (const char byte : text) result += characters[static_cast<unsigned char>(byte)];
  return result;
}

Utf8Converter::Utf8Converter(const char* encoding) : descriptor_(iconv_open("UTF-8", encoding)) {
  if (descriptor_ == reinterpret_cast<iconv_t>(-1)) {
    throw Error(
        concat("this system knows no encoding '", encoding, "'; `iconv -l` lists the names"));
  }
  const std::string_view family = std::string_view(encoding).substr(0, 6);
  if (family == "UTF-16") unitSize_ = 2;
  if (family == "UTF-32") unitSize_ = 4;
}

std::string_view Utf8Converter::convert(std::string_view piece, bool isLast) {
  input_ += piece;
  output_.resize(12 * (input_.size() + 1));  // a byte of TSCII may be four characters
  char* from = input_.data();
  char* to = output_.data();
  std::size_t unread = input_.size();
  std::size_t room = output_.size();
  while (iconv(descriptor_, &from, &unread, &to, &room) == static_cast<std::size_t>(-1) &&
         errno == EILSEQ && unread >= unitSize_) {
    to += kReplacementCharacter.copy(to, room);
    room -= kReplacementCharacter.size();
    from += unitSize_;
    unread -= unitSize_;
  }
  // Some encodings hold a letter back, in case an accent follows.
  if (isLast) iconv(descriptor_, nullptr, nullptr, &to, &room);
  input_.erase(0, input_.size() - unread);
  return {output_.data(), output_.size() - room};
}

}  // namespace a2gd
