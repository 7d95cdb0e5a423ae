#include "lang/model/names.hpp"

#include <fmt/format.h>

namespace rxn {
namespace {

using syntax::Form;

Scoped checked_name(Scoped piece) {
  const Scoped name = follow_arguments(piece.node->form == Form::concentration ? piece[0] : piece);
  const std::string_view text = name.node->text();
  if (name.node->form != Form::name) {
    throw InputError(name.origin().error(fmt::format("the module needs a name here, not '{}'", text),
                                         fmt::format("it changes or defines its parameter '{}'", piece.node->text())));
  }
  if (text == "t")
    throw InputError(
        name.origin().error("'t' is the time, so it cannot name anything else", "choose another name, such as T"));
  if (text == "pi")
    throw InputError(name.origin().error("'pi' is the number 3.14159..., so it cannot name anything else",
                                         "choose another name, such as p"));
  return name;
}

}  // namespace

Names::Names(const Program& program, Model& model, ErrorList& errors, std::set<std::string> implicit)
    : model_(model), implicit_(std::move(implicit)) {
  symbols_.reserve(program.statements().size());
  model.species.reserve(program.statements().size());
  in_reaction_.reserve(program.statements().size());
  // The order of statements must not matter, so each kind of declaration has a pass of its own.
  for (const auto pass : {&Names::declare_fixed, &Names::declare_listed, &Names::declare_changing,
                          &Names::declare_compartment, &Names::declare_signed}) {
    for (const Scoped statement : program.statements()) {
      try {
        (this->*pass)(statement);
      } catch (const InputError& error) {
        errors.add(error.diagnostics().front());
      }
    }
  }
}

Quantity& Names::quantity(const std::string& name, const Origin& origin) {
  const auto [entry, added] = symbols_.try_emplace(name);
  if (added) entry->second = model_.add(Role::parameter, name, origin);
  return model_.quantity(entry->second);
}

Quantity& Names::target(Scoped name_or_concentration) { return declare(name_or_concentration, Role::parameter); }

bool Names::is_nothing(Scoped name) { return follow_arguments(name).node->text() == "0"; }

Quantity& Names::declare(Scoped name, Role role) {
  name = checked_name(name);
  const auto [entry, added] = symbols_.try_emplace(model_name(name));
  if (added) entry->second = model_.add(role, entry->first, name.origin());
  return model_.quantity(entry->second);
}

void Names::declare_fixed(Scoped statement) {
  if (statement.node->form == Form::fast) statement = statement[0];
  if (statement.node->form == Form::algebraic_rule) {
    const bool is_implicit = implicit_.contains(model_name(checked_name(statement[0])));
    solved_.insert(declare(statement[0], is_implicit ? Role::species : Role::formula).name());
  }
  if (statement.node->form == Form::formula) declare(statement[0], Role::formula);
  if (statement.node->form == Form::named_reaction) declare(statement[0], Role::formula).names_reaction = true;
  if (statement.node->form == Form::held) declare(statement[0], Role::parameter).is_amount = true;
}

void Names::declare_listed(Scoped statement) {
  if (statement.node->form != Form::species) return;
  for (std::size_t i = 0; i < statement.node->size(); ++i) {
    Quantity& species = declare(statement[i][0], Role::species);
    species.is_amount = true;
    if (statement[i].node->size() > 1) species.label = syntax::string_value(*statement[i][1].node);
  }
}

void Names::declare_changing(Scoped statement) {
  if (statement.node->form == Form::fast) statement = statement[0];
  if (statement.node->form == Form::named_reaction) statement = statement[1];
  if (statement.node->form == Form::reaction) {
    for (const syntax::Node& side : statement.node->children) {
      if (side.form != Form::side) continue;
      for (const syntax::Node& participant : side.children)
        declare_reacting({&participant.children.back(), statement.scope});
    }
  }
  if (statement.node->form != Form::equation) return;
  const Quantity& species = declare(statement[0], Role::species);
  const auto clash = [&](std::string_view problem, std::string help, Span other) {
    throw InputError(statement[0]
                         .origin()
                         .error(fmt::format("'{}' {}", species.name(), problem), std::move(help))
                         .with_note(other, "the other is here"));
  };
  if (!species.symbol.is(Role::species)) {
    clash(species.symbol.is(Role::formula) ? "has both a formula and an equation"
                                           : "is both held constant and given an equation",
          "remove one", species.first_mention.span);
  }
  const auto [earlier, added] = with_equation_.emplace(species.symbol.index(), statement[0]);
  if (!added) clash("has two equations", "add their right-hand sides into one", earlier->second.node->span);
  if (const auto reaction = in_reaction_.find(species.symbol.index()); reaction != in_reaction_.end()) {
    clash("has both reactions and an equation",
          fmt::format("if this adds to the reactions, write it as a flux: 0 =({})=> {}", statement[1].node->text(),
                      species.name()),
          reaction->second.node->span);
  }
}

void Names::declare_reacting(Scoped name) {
  if (is_nothing(name)) return;
  Quantity& species = declare(name, Role::species);
  if (species.symbol.is(Role::formula)) {
    throw InputError(name.origin()
                         .error(fmt::format("'{}' is a formula, so a reaction cannot change it", species.name()),
                                "use it in the rate instead")
                         .with_note(species.first_mention.span, "it is defined here"));
  }
  species.is_amount = true;
  if (!species.symbol.is(Role::species)) return;
  in_reaction_.try_emplace(species.symbol.index(), name);
  if (const auto equation = with_equation_.find(species.symbol.index()); equation != with_equation_.end()) {
    throw InputError(name.origin()
                         .error(fmt::format("'{}' has both reactions and an equation", species.name()),
                                "add this reaction's term to the equation, or write the equation as reactions")
                         .with_note(equation->second.node->span, "the equation is here"));
  }
}

void Names::declare_signed(Scoped statement) {
  if (statement.node->form != Form::signed_species) return;
  for (std::size_t i = 0; i < statement.node->size(); ++i) declare(statement[i], Role::species).is_amount = false;
}

void Names::declare_compartment(Scoped statement) {
  if (statement.node->form != Form::compartment) return;
  const Expr size = target(statement[0]).symbol;
  const Scoped members = statement[statement.node->size() - 1];
  for (std::size_t i = 0; i < members.node->size(); ++i) {
    Quantity& member = declare(members[i], Role::species);
    if (member.compartment || member.symbol == size) {
      throw InputError(members[i].origin().error(
          fmt::format("'{}' can be in only one compartment, other than itself", member.name()),
          "give each compartment a species of its own"));
    }
    member.compartment = size;
    member.is_amount = true;
  }
}

}  // namespace rxn
