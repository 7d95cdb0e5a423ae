"""`python -m rxnrun` is the command."""
from _rxnrun_command import main

main()
