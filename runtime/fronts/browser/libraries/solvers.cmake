block()
  set(PACKAGE_VERSION_MAJOR 6)
  set(PACKAGE_VERSION_MINOR 4)
  set(PACKAGE_VERSION_PATCH 1)
  set(PRECISION_LEVEL "#define SUNDIALS_DOUBLE_PRECISION 1")
  set(INDEX_TYPE "#define SUNDIALS_INT32_T 1")
  set(SUNDIALS_CINDEX_TYPE int32_t)
  set(SUNDIALS_LOGGING_LEVEL 0)
  set(SUNDIALS_MAX_SPRINTF_SIZE 5120)
  foreach(feature MATH_PRECISIONS ISINF_ISNAN INLINE SNPRINTF_AND_VA_COPY)
    set(SUNDIALS_C_COMPILER_HAS_${feature} ON)
  endforeach()
  set(folder "${SOURCES}/sundials/include/sundials")
  configure_file("${folder}/sundials_config.in" "${folder}/sundials_config.h")
  file(WRITE "${folder}/sundials_export.h"
       "#define SUNDIALS_EXPORT\n#define SUNDIALS_DEPRECATED\n#define SUNDIALS_DEPRECATED_EXPORT\n")
endblock()
library(sundials_cvode sundials/src -O2
        FILES cvode/*.c sundials/*.c nvector/serial/*.c sunmatrix/dense/*.c sunmatrix/band/*.c sunmatrix/sparse/*.c
              sunlinsol/dense/*.c sunlinsol/spgmr/*.c sunnonlinsol/newton/*.c sunnonlinsol/fixedpoint/*.c
        WITHOUT "cvode_hypamgpre|cvode_fused|sundials_xbraid|sundials_profiler|fnvector|fsun"
        INCLUDES sundials/include sundials/src sundials/src/sundials)
install(DIRECTORY "${SOURCES}/sundials/include" DESTINATION .)

set(includes suitesparse/AMD/Include suitesparse/BTF/Include suitesparse/COLAMD/Include suitesparse/KLU/Include
    suitesparse/SuiteSparse_config)
library(klu suitesparse -O2 FILES KLU/Source/*.c INCLUDES ${includes})
library(amd suitesparse -Os FILES AMD/Source/*.c INCLUDES ${includes})
library(btf suitesparse -Os FILES BTF/Source/*.c INCLUDES ${includes})
library(colamd suitesparse -Os FILES COLAMD/Source/*.c INCLUDES ${includes})
library(suitesparseconfig suitesparse -Os FILES SuiteSparse_config/*.c INCLUDES ${includes} DEFINES NTIMER)
list(TRANSFORM includes APPEND /*.h)
headers(suitesparse ${includes})
