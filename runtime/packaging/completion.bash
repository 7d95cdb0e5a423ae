# Bash completion for rxnrun. Commands, options and examples are asked of the program, so they cannot fall behind it.
_rxnrun() {
  local program=$1 word=$2 previous=$3 choices command=${COMP_WORDS[1]}
  local commands
  commands=$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
  grep -qxF -- "$command" <<<"$commands" || command=report
  if [[ $previous == --kind ]]; then
    choices="time phase contours network 3d section"
  elif [[ $previous == --method ]]; then
    choices="auto rk45 bdf"
  elif [[ $previous == --noise ]]; then
    choices="normal log poisson"
  elif [[ $word == -* ]]; then
    choices=$("$program" "$command" --help | grep -o -- '--[a-z-]*')
  elif ((COMP_CWORD == 1)); then
    choices="$commands $(compgen -f -X '!*.rxn' -- "$word")"
  elif [[ $command == examples ]]; then
    choices=$("$program" examples | sed -n 's/^ *\([a-z_.]*\)  .*/\1/p')
  fi
  mapfile -t COMPREPLY < <(compgen -W "${choices:-}" -- "$word")
}
complete -o default -F _rxnrun rxnrun
