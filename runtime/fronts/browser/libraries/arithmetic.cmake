# GMP works out its tables and its header as it builds, so it keeps its own build.
# Debian leaves the manual out.
file(WRITE "${SOURCES}/gmp/doc/Makefile.in" "all:\n")
execute_process(COMMAND ./configure --host=wasm32 --disable-assembly --disable-shared CC_FOR_BUILD=cc
                        "CC=${CMAKE_C_COMPILER} ${TARGET_FLAGS}" "CFLAGS=-O2 -std=gnu11 -w"
                        "LDFLAGS=-nostdlib -Wl,--no-entry,--no-gc-sections" "LIBS=-lc -lcompiler_rt -ldlmalloc"
                        "AR=${CMAKE_AR}" "RANLIB=${CMAKE_RANLIB}" "NM=${LLVM_TOOLS}/llvm-nm"
                        "gmp_cv_c_double_format=IEEE little endian"
                WORKING_DIRECTORY "${SOURCES}/gmp" OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
add_custom_target(gmp ALL COMMAND make --silent WORKING_DIRECTORY "${SOURCES}/gmp")
install(FILES "${SOURCES}/gmp/.libs/libgmp.a" DESTINATION lib)

file(COPY_FILE "${SOURCES}/mpfr4/src/mparam_h.in" "${SOURCES}/mpfr4/src/mparam.h")
library(mpfr mpfr4/src -Os FILES *.c WITHOUT "jyn_asympt|round_raw_generic|[a-z1_]*_extracted" INCLUDES gmp mpfr4/src
        DEFINES HAVE_STDARG HAVE_VA_COPY HAVE_STDINT_H HAVE_INTTYPES_H MPFR_HAVE_INTMAX_MAX HAVE_ALLOCA_H HAVE_LOCALE_H HAVE_WCHAR_H
                HAVE_LITTLE_ENDIAN HAVE_DOUBLE_IEEE_LITTLE_ENDIAN HAVE_LDOUBLE_IEEE_QUAD_LITTLE HAVE_SUBNORM_DBL HAVE_SIGNEDZ)

# What FLINT's configure would choose for one thread, 32 bits and one rounding mode.
set(flint "${SOURCES}/flint")
file(WRITE "${flint}/flint-config.h" "#define FLINT_DLL\n")
foreach(switch USES_BLAS USES_TLS USES_FENV USES_PTHREAD BIG_ENDIAN USES_GC USES_CPUSET REENTRANT WANT_ASSERT)
  file(APPEND "${flint}/flint-config.h" "#define FLINT_${switch} 0\n")
endforeach()
file(COPY_FILE "${flint}/fmpz/link/fmpz_single.c" "${flint}/fmpz/fmpz.c")
file(COPY_FILE "${flint}/fmpz-conversions-single.in" "${flint}/fmpz-conversions.h")
file(COPY_FILE "${flint}/fft_tuning32.in" "${flint}/fft_tuning.h")
execute_process(COMMAND sed "s/ /,/g;s/.*/&,/g" "${flint}/qadic/CPimport.txt" OUTPUT_FILE "${flint}/CPimport.h")
set(modules . aprcl arith d_mat d_vec double_extras fft fmpq fmpq_mat fmpq_mpoly fmpq_mpoly_factor fmpq_poly fmpq_vec fmpz
    fmpz_factor fmpz_lll fmpz_mat fmpz_mod fmpz_mod_mat fmpz_mod_mpoly fmpz_mod_mpoly_factor fmpz_mod_poly
    fmpz_mod_poly_factor fmpz_mod_vec fmpz_mpoly fmpz_mpoly_factor fmpz_poly fmpz_poly_factor fmpz_poly_mat fmpz_vec fq_nmod
    fq_nmod_mat fq_nmod_mpoly fq_nmod_mpoly_factor fq_nmod_poly fq_nmod_poly_factor fq_nmod_vec fq_zech fq_zech_mat
    fq_zech_mpoly fq_zech_mpoly_factor fq_zech_poly fq_zech_poly_factor fq_zech_vec long_extras mpf_mat mpf_vec mpfr_mat
    mpfr_vec mpn_extras mpoly n_poly nmod nmod_mat nmod_mpoly nmod_mpoly_factor nmod_poly nmod_poly_factor nmod_poly_mat
    nmod_vec perm qsieve thread_pool thread_support ulong_extras)
list(TRANSFORM modules APPEND /*.c)
library(flint flint -Os FILES ${modules} qadic/ctx_init_conway.c WITHOUT "profiler|gettimeofday|test_helpers" INCLUDES flint)
target_link_libraries(flint PUBLIC mpfr)
compile_in_batches(flint <fmpq_mpoly_factor.h> <fmpz_mod_mpoly_factor.h> <fq_zech_mpoly_factor.h>)

set(modules acb acb_mat acb_poly arb arb_fmpz_poly arb_hypgeom arb_mat arb_poly arf bernoulli bool_mat fmpr fmpz_extras fmpzi
    hypgeom mag)
list(TRANSFORM modules APPEND /*.c)
library(arb flint-arb -Os FILES ${modules} acb_dirichlet/euler_product_real_ui.c INCLUDES flint-arb .)
target_link_libraries(arb PUBLIC flint)
compile_in_batches(arb <acb_mat.h> <acb_poly.h>)

headers(. gmp/gmp.h mpfr4/src/mpfr.h flint-arb/*.h)
headers(flint flint/*.h)
