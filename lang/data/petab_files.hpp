#pragma once

#include "lang/data/delimited.hpp"
#include "lang/model/program.hpp"

/// The files of a PEtab problem, before they have a meaning.
namespace rxn::petab {

/// A row of a table, whose cells are found by the names in its header.
class Record {
 public:
  Record(std::shared_ptr<const Row> header, Row cells) : header_(std::move(header)), cells_(std::move(cells)) {}

  [[nodiscard]] const Row& header() const { return *header_; }
  /// Empty, and at the row's start, if the table has no such column.
  [[nodiscard]] Cell operator[](std::string_view column) const;
  /// Throws InputError if it is empty.
  [[nodiscard]] Cell required(std::string_view column) const;

 private:
  std::shared_ptr<const Row> header_;
  Row cells_;
};

struct Files {
  std::shared_ptr<const Source> model;
  std::vector<Record> parameters, conditions, observables, measurements;
  /// Keeps the spans valid.
  std::vector<std::shared_ptr<const Source>> tables;
};

/// Throws InputError.
Files read_files(const Source& yaml, const FileLoader& loader);

}  // namespace rxn::petab
