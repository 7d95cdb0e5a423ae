// Prints what libSBML's consistency checks find wrong with each file. Missing units are not errors.
#include <sbml/SBMLDocument.h>
#include <sbml/SBMLReader.h>

#include <iostream>
#include <memory>

int main(int argc, char** argv) {
  int errors = 0;
  for (int i = 1; i < argc; ++i) {
    const std::unique_ptr<SBMLDocument> document(readSBML(argv[i]));
    document->setConsistencyChecks(LIBSBML_CAT_UNITS_CONSISTENCY, false);
    document->checkConsistency();
    for (unsigned k = 0; k < document->getNumErrors(); ++k) {
      const SBMLError& error = *document->getError(k);
      if (!error.isError() && !error.isFatal()) continue;
      std::cout << argv[i] << ':' << error.getLine() << ": " << error.getMessage();
      ++errors;
    }
  }
  return errors == 0 ? 0 : 1;
}
