#compdef @NAMES@
# Users' files name this function, as in:  compdef _clap_dynamic_completer_just j
_clap_dynamic_completer_just() {
    local -a rows whole partial
    local row ret=1

    rows=("${(@f)$(_CLAP_IFS=$'\n' _CLAP_COMPLETE_INDEX=$((CURRENT - 1)) JUST_COMPLETE=zsh command @PROGRAM@ -- "${words[@]}" 2>/dev/null)}")
    # `_describe` would quote a leading `~`, so that part counts as typed already.
    compset -P '\~/' && rows=("${(@)rows#\~/}")

    # A directory or `NAME=` has no description, and takes no space after it.
    for row in $rows; do
        if [[ $row == *[=/] && ${row//\\:} != *:* ]]; then partial+=("$row"); else whole+=("$row"); fi
    done
    (( $#whole )) && _describe -V values whole && ret=0
    (( $#partial )) && _describe -V values partial -S '' && ret=0
    return ret
}

compdef _clap_dynamic_completer_just @NAMES@
