add_subdirectory(symbolic)
add_subdirectory(syntax)
add_subdirectory(model)
add_subdirectory(exchange)
