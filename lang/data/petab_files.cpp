#include "lang/data/petab_files.hpp"

#include <fmt/format.h>
#include <yaml.h>

#include <algorithm>

#include "lang/support/limits.hpp"
#include "lang/support/unicode.hpp"

namespace rxn::petab {
namespace {

/// A parsed YAML file. Aliases share their nodes, so none can make it grow.
class Yaml {
 public:
  explicit Yaml(const Source& source) : source_(source) {
    if (source.text().size() > limits::yaml_bytes)
      throw InputError(fmt::format("'{}' is larger than the limit of {} kB", source.name(), limits::yaml_bytes >> 10U));
    yaml_parser_t parser;
    if (yaml_parser_initialize(&parser) == 0) throw std::bad_alloc();
    const std::vector<unsigned char> bytes(source.text().c_str(), source.text().c_str() + source.text().size() + 1);
    yaml_parser_set_input_string(&parser, bytes.data(), bytes.size() - 1);
    const bool is_read = yaml_parser_load(&parser, &document_) != 0;
    const std::string problem = parser.problem != nullptr ? parser.problem : "it cannot be read";
    const yaml_mark_t mark = parser.problem_mark;
    yaml_parser_delete(&parser);
    if (!is_read) throw InputError(Diagnostic{place_of(mark), "this is not YAML: " + problem});
  }
  Yaml(const Yaml&) = delete;
  Yaml& operator=(const Yaml&) = delete;
  ~Yaml() { yaml_document_delete(&document_); }

  const yaml_node_t* root() { return yaml_document_get_root_node(&document_); }

  /// Null if the node is no mapping with that key.
  const yaml_node_t* find(const yaml_node_t* node, std::string_view key) {
    if (node == nullptr || node->type != YAML_MAPPING_NODE) return nullptr;
    for (const yaml_node_pair_t& pair : std::span(node->data.mapping.pairs.start, node->data.mapping.pairs.top)) {
      if (text_of(yaml_document_get_node(&document_, pair.key)) == key)
        return yaml_document_get_node(&document_, pair.value);
    }
    return nullptr;
  }

  /// Those of a sequence, or the value alone. Throws InputError if there are none.
  std::vector<const yaml_node_t*> items(const yaml_node_t* node, std::string_view key) {
    const yaml_node_t* value = find(node, key);
    std::vector<const yaml_node_t*> all;
    if (value != nullptr && value->type == YAML_SEQUENCE_NODE) {
      for (const yaml_node_item_t item : std::span(value->data.sequence.items.start, value->data.sequence.items.top))
        all.push_back(yaml_document_get_node(&document_, item));
    } else if (value != nullptr) {
      all.push_back(value);
    }
    if (all.empty()) refuse(node, fmt::format("a PEtab problem needs '{}' here", key));
    return all;
  }

  /// Empty unless it is a scalar.
  static std::string text_of(const yaml_node_t* node) {
    if (node == nullptr || node->type != YAML_SCALAR_NODE) return "";
    return {node->data.scalar.value, node->data.scalar.value + node->data.scalar.length};
  }

  [[noreturn]] void refuse(const yaml_node_t* node, std::string message) const {
    throw InputError(Diagnostic{place_of(node != nullptr ? node->start_mark : yaml_mark_t()), std::move(message)});
  }

 private:
  [[nodiscard]] Place place_of(yaml_mark_t mark) const {
    const std::size_t line = std::min(mark.line + 1, source_.line_at(source_.text().size()));
    return Span::of(source_, trim(source_.line_text(line)));
  }

  const Source& source_;
  yaml_document_t document_{};
};

class FileReader {
 public:
  FileReader(const Source& source, const FileLoader& loader)
      : yaml_(source), folder_(std::filesystem::path(source.name()).parent_path()), loader_(loader) {}

  Files read() {
    const yaml_node_t* root = yaml_.root();
    const yaml_node_t* version = yaml_.items(root, "format_version").front();
    if (const std::string number = Yaml::text_of(version); number != "1" && !number.starts_with("1."))
      yaml_.refuse(version, fmt::format("version {} of PEtab is not supported; version 1 is", quoted_cell(number)));
    const auto problems = yaml_.items(root, "problems");
    if (problems.size() > 1) yaml_.refuse(problems[1], "a file with several problems is not supported");
    const auto models = yaml_.items(problems[0], "sbml_files");
    if (models.size() > 1) yaml_.refuse(models[1], "a problem with several models is not supported");
    files_.model = load(models[0]);
    files_.parameters = records(root, "parameter_file");
    files_.conditions = records(problems[0], "condition_files");
    files_.observables = records(problems[0], "observable_files");
    files_.measurements = records(problems[0], "measurement_files");
    return std::move(files_);
  }

 private:
  std::shared_ptr<const Source> load(const yaml_node_t* node) {
    const std::string name = Yaml::text_of(node);
    if (name.empty() || name.find('\0') != std::string::npos) yaml_.refuse(node, "this must be a file's name");
    if (name.find("://") != std::string::npos) yaml_.refuse(node, "files at web addresses are not supported");
    try {
      return std::make_shared<const Source>((folder_ / name).string(), loader_(folder_ / name));
    } catch (const InputError& error) {
      yaml_.refuse(node, error.what());
    }
  }

  std::vector<Record> records(const yaml_node_t* node, std::string_view key) {
    std::vector<Record> all;
    for (const yaml_node_t* name : yaml_.items(node, key)) {
      const Source& table = *files_.tables.emplace_back(load(name));
      if ((bytes_ += table.text().size()) > limits::data_bytes)
        yaml_.refuse(name, fmt::format("the tables are larger than the limit of {} MB", limits::data_bytes >> 20U));
      std::vector<Row> rows = split_rows(table, '\t');
      if (rows.empty()) yaml_.refuse(name, fmt::format("'{}' is empty", table.name()));
      const auto header = std::make_shared<const Row>(std::move(rows.front()));
      if (header->size() > limits::data_columns)
        yaml_.refuse(name, fmt::format("the table has more than the limit of {} columns", limits::data_columns));
      for (Row& row : std::span(rows).subspan(1)) all.emplace_back(header, std::move(row));
    }
    return all;
  }

  Yaml yaml_;
  std::filesystem::path folder_;
  const FileLoader& loader_;
  Files files_;
  std::size_t bytes_ = 0;
};

}  // namespace

Cell Record::operator[](std::string_view column) const {
  const auto index = static_cast<std::size_t>(std::ranges::find(*header_, column, &Cell::text) - header_->begin());
  return index < std::min(header_->size(), cells_.size()) ? cells_[index] : Cell{"", cells_.front().span};
}

Cell Record::required(std::string_view column) const {
  Cell cell = (*this)[column];
  if (!cell.text.empty()) return cell;
  if (std::ranges::count(*header_, column, &Cell::text) > 0)
    throw InputError(Diagnostic{cell.span, fmt::format("row {} has no {}", cell.span.line(), column)});
  throw InputError(Diagnostic{header_->front().span, fmt::format("the table has no column '{}'", column),
                              "PEtab's columns are parted by tabs"});
}

Files read_files(const Source& yaml, const FileLoader& loader) { return FileReader(yaml, loader).read(); }

}  // namespace rxn::petab
