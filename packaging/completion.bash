# shellcheck shell=bash
# Completion for tline. Its commands and options are taken from the program's own help.

_tline() {
    local program=$1 word=$2 previous=$3 choices
    if ((COMP_CWORD == 1)); then
        choices="--help --version $("$program" --help | sed -n 's/^  \([a-z]*\) .*/\1/p')"
    elif [[ $previous == --method ]]; then
        choices="fdtd fft"
    elif [[ $previous == --kernel ]]; then
        choices="avx512 avx2 baseline"
    elif [[ $previous == --values ]]; then
        choices="reflection voltage"
        [[ ${COMP_WORDS[1]} == fit ]] || choices+=" pulse"
    elif [[ $previous == --kind ]]; then
        choices=$("$program" plot --help | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p')
    elif [[ $word == -* ]]; then
        choices=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null |
            sed -n 's/^  ... \(--[a-z-]*\).*/\1/p')
    elif [[ ${COMP_WORDS[1]} == list ]]; then
        choices="materials conductors cables"
    else
        return # the shell then offers files
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _tline tline
