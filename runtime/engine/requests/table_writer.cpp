#include "runtime/engine/requests/table_writer.hpp"

#include "runtime/output/report/csv.hpp"

namespace rxn::engine {

TableWriter::TableWriter(Client& client, const std::vector<std::string>& names)
    : client_(client), row_length_(names.size()), is_csv_(client.result.format == Format::csv) {
  is_csv_ ? client.write(csv_header(names)) : client.write_names(names);
}

void TableWriter::write_row(double first, std::span<const double> rest) {
  if (!is_csv_) {
    cells_.resize(1 + rest.size());
    cells_.front() = first;
    std::ranges::copy(rest, cells_.begin() + 1);
    return client_.write_rows(cells_);
  }
  line_.clear();
  append_row(line_, first, rest);
  client_.write(line_);
}

std::function<void()> TableWriter::prepare_rows(std::vector<double> cells) const {
  if (!is_csv_) return [&client = client_, cells = std::move(cells)] { client.write_rows(cells); };
  std::string text;
  for (std::span<const double> left = cells; !left.empty(); left = left.subspan(row_length_))
    append_row(text, left[0], left.subspan(1, row_length_ - 1));
  return [&client = client_, text = std::move(text)] { client.write(text); };
}

}  // namespace rxn::engine
