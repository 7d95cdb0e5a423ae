// A SUNDIALS 7 that was built with MPI refers to it, but calls it only for a communicator, and rxnrun gives none.
// Loading Open MPI would add 150 ms to every start, so these stand in for it. runtime/dependencies.cmake says when.
#include <cstdlib>

// NOLINTBEGIN(readability-identifier-naming): the names are MPI's
extern "C" {

// Only their addresses count.
char ompi_mpi_comm_null, ompi_mpi_double, ompi_mpi_long;

void MPI_Abort() { std::abort(); }
void MPI_Comm_dup() { std::abort(); }
void MPI_Comm_free() { std::abort(); }
void MPI_Comm_rank() { std::abort(); }
void MPI_Comm_size() { std::abort(); }
void MPI_Op_create() { std::abort(); }
void MPI_Op_free() { std::abort(); }
void MPI_Reduce() { std::abort(); }
void MPI_Type_commit() { std::abort(); }
void MPI_Type_create_resized() { std::abort(); }
void MPI_Type_create_struct() { std::abort(); }
void MPI_Type_free() { std::abort(); }
void MPI_Type_get_extent() { std::abort(); }
}
// NOLINTEND(readability-identifier-naming)
