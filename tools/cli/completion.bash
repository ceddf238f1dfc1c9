# shellcheck shell=bash
# Completes commands and options from the program's own help, and otherwise file names.
_motzkin() {
    local word=${COMP_WORDS[COMP_CWORD]} offers
    if ((COMP_CWORD == 1)); then
        offers=$("$1" --help | sed -n 's/^  \([a-z]\+\)  .*/\1/p')
    elif [[ $word == -* ]]; then
        offers=$("$1" help "${COMP_WORDS[1]}" | sed -n 's/^  \(--[a-z-]\+\).*/\1/p')
    else
        return
    fi
    mapfile -t COMPREPLY < <(compgen -W "$offers" -- "$word")
}
complete -o default -F _motzkin motzkin
