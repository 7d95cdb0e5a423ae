#include "lang/exchange/sbml/revision.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "lang/exchange/sbml/structure.hpp"

namespace rxn::sbml {
namespace {

/// A local parameter goes by its name and its reaction's.
Parameter* parameter_named(Model& model, const std::string& id) {
  if (Parameter* global = model.getParameter(id)) return global;
  for (unsigned r = 0; r < model.getNumReactions(); ++r) {
    KineticLaw* law = model.getReaction(r)->getKineticLaw();
    for (unsigned i = 0; law != nullptr && i < law->getNumParameters(); ++i) {
      if (law->getParameter(i)->getId() + "_" + model.getReaction(r)->getId() == id) return law->getParameter(i);
    }
  }
  return nullptr;
}

bool set_value(Model& model, const std::string& id, double value) {
  const std::unique_ptr<InitialAssignment> replaced(model.removeInitialAssignment(id));
  if (Species* species = model.getSpecies(id)) return species->setInitialAmount(value) == LIBSBML_OPERATION_SUCCESS;
  if (Compartment* compartment = model.getCompartment(id))
    return compartment->setSize(value) == LIBSBML_OPERATION_SUCCESS;
  Parameter* parameter = parameter_named(model, id);
  return parameter != nullptr && parameter->setValue(value) == LIBSBML_OPERATION_SUCCESS;
}

}  // namespace

std::string revised(SBMLDocument& document, const Revision& revision) {
  // Version 2 has no fast reactions.
  const bool has_fast = std::ranges::any_of(items<Reaction>(document.getModel()->getListOfReactions()),
                                            [](const Reaction* each) { return each->isSetFast() && each->getFast(); });
  document.getErrorLog()->clearLog();
  // Where libSBML cannot convert it, it stays at its level.
  if (document.getLevel() < 3) document.setLevelAndVersion(3, has_fast ? 1 : 2, false);
  Model& model = *document.getModel();
  for (const auto& [id, value] : revision.values) {
    if (!set_value(model, id, value)) return "";
  }
  if (revision.end_time) {
    model.removeTopLevelAnnotationElement("simulate", own_namespace);
    model.appendAnnotation(
        fmt::format(R"(<rxnrun:simulate xmlns:rxnrun="{}" to="{}"/>)", own_namespace, *revision.end_time));
  }
  return writeSBMLToStdString(&document);
}

}  // namespace rxn::sbml
