#pragma once

#include "runtime/engine/core/client.hpp"

namespace rxn::engine {

/// Sends a table to a client row by row, as CSV or as columns.
class TableWriter {
 public:
  TableWriter(Client& client, const std::vector<std::string>& names);

  void write_row(double first, std::span<const double> rest);
  /// Formats whole rows on any thread, and gives what is then to be called on the client's.
  [[nodiscard]] std::function<void()> prepare_rows(std::vector<double> cells) const;

 private:
  Client& client_;
  std::size_t row_length_;
  bool is_csv_;
  std::string line_;
  std::vector<double> cells_;
};

}  // namespace rxn::engine
