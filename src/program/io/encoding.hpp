// Conversion of text to UTF-8.
#pragma once

#include <iconv.h>

#include <string>
#include <string_view>

namespace a2gd {

/// iconv's name of the UTF-16 or UTF-32 form that a file starts in; null for one-byte text.
const char* detectWideEncoding(std::string_view start);

bool isUtf8(std::string_view text);

/// U+FFFD
constexpr std::string_view kReplacementCharacter = "\xef\xbf\xbd";

/// As UTF-8. A byte that Windows-1252 lacks is taken as Latin-1, so different texts stay different.
std::string fromWindows1252(std::string_view text);

/// Converts a stream to UTF-8 piece by piece. An invalid sequence becomes U+FFFD.
class Utf8Converter {
 public:
  explicit Utf8Converter(const char* encoding);
  Utf8Converter(const Utf8Converter&) = delete;
  Utf8Converter& operator=(const Utf8Converter&) = delete;
  ~Utf8Converter() { iconv_close(descriptor_); }

  /// Valid until the next call. A character cut by the end of `piece` waits for the next piece.
  std::string_view convert(std::string_view piece, bool isLast);

  bool isInsideCharacter() const { return !input_.empty(); }

 private:
  iconv_t descriptor_;
  std::size_t unitSize_ = 1;
  std::string input_;
  std::string output_;
};

}  // namespace a2gd
