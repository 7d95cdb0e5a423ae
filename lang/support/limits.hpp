#pragma once

#include <cstddef>

/// What a model may ask for. docs/limits.md lists these for users.
namespace rxn::limits {

constexpr std::size_t file_bytes = std::size_t{64} << 20U;
constexpr std::size_t archive_entries = 10'000;
constexpr std::size_t statement_parts = 500'000;
constexpr int bracket_nesting = 200;
/// Of an expression once its formulas and functions are written out.
constexpr std::size_t expression_depth = 1000;
constexpr std::size_t expression_size = 1'000'000;
/// Of all a model's expressions together, written out.
constexpr std::size_t model_size = 50'000'000;
constexpr std::size_t number_digits = 400;
constexpr long decimal_exponent = 400;
constexpr long power_exponent = 1'000'000;
constexpr int module_nesting = 50;
/// Steps spent on writing out functions and modules, and statements that come out of modules.
constexpr std::size_t expansion_steps = 1'000'000;
constexpr std::size_t module_statements = 100'000;
constexpr std::size_t used_files = 100;
/// Algebraic rules and fast reactions: all of a model's, and those that must be solved together.
constexpr std::size_t implicit_equations = 1000;
constexpr std::size_t coupled_equations = 10;
constexpr std::size_t reported_errors = 50;
constexpr std::size_t reported_warnings = 20;
/// Mending reads a file again after each round of edits. These bound the faults that one round gathers, and the rounds.
constexpr std::size_t faults_in_a_round = 5000;
constexpr int mending_rounds = 60;
/// Of a table of data, or of a PEtab problem's tables together.
constexpr std::size_t data_bytes = std::size_t{8} << 20U;
constexpr std::size_t data_cells = 1'000'000;
constexpr std::size_t data_columns = 1000;
constexpr std::size_t measurements = 100'000;
constexpr std::size_t unknowns = 500;
constexpr std::size_t yaml_bytes = std::size_t{32} << 10U;

}  // namespace rxn::limits
