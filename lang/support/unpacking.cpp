#include "lang/support/unpacking.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <memory>

#include "lang/support/archive.hpp"
#include "lang/support/diagnostic.hpp"
#include "lang/support/limits.hpp"
#include "lang/support/zip_file.hpp"

namespace rxn {

std::string unpacked(std::string bytes, const std::string& name, const std::string& entry) {
  if (ZipFile::has_signature(bytes)) {
    std::optional<std::string> model = model_in_archive(bytes, name, entry);
    return std::move(model ? *model : bytes);
  }
  if (!entry.empty())
    throw InputError(fmt::format("cannot read '{0}/{1}': '{0}' is no folder or zip archive", name, entry));
  constexpr std::string_view signature = "\x1f\x8b";
  if (!bytes.starts_with(signature)) return bytes;
  constexpr int with_gzip_header = MAX_WBITS + 16;
  z_stream stream{};
  if (inflateInit2(&stream, with_gzip_header) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> closing(&stream, &inflateEnd);
  std::vector<unsigned char> packed(bytes.begin(), bytes.end());
  stream.next_in = packed.data();
  stream.avail_in = static_cast<uInt>(packed.size());
  std::string text;
  std::vector<unsigned char> block(std::size_t{1} << 16U);
  for (;;) {
    stream.next_out = block.data();
    stream.avail_out = static_cast<uInt>(block.size());
    const int outcome = inflate(&stream, Z_NO_FLUSH);
    text.append(block.data(), stream.next_out);
    if (text.size() > limits::file_bytes) {
      throw InputError(fmt::format("cannot read '{}': unpacked, it is larger than the limit of {} MB", name,
                                   limits::file_bytes >> 20U));
    }
    if (outcome == Z_OK) continue;
    if (outcome != Z_STREAM_END)
      throw InputError(fmt::format("cannot read '{}': it is a gzip file that is damaged or cut short", name));
    // Files that were joined after packing are one text.
    if (!std::string_view(bytes).substr(bytes.size() - stream.avail_in).starts_with(signature)) return text;
    inflateReset(&stream);
  }
}

}  // namespace rxn
