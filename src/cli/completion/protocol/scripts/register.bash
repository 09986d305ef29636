# Users' files name this function, as in:  complete -F _clap_complete_just j
_clap_complete_just() {
    local line=${COMP_LINE-} breaks=${COMP_WORDBREAKS//[^:=]/}
    local at piece previous='' last=-1 index=0 kept='' word
    local -a words=()

    # Bash breaks words at `:`, `=` and `@`. Join the pieces that had no blank between them.
    for ((at = 0; at < ${#COMP_WORDS[@]} || at <= COMP_CWORD; at++)); do
        piece=${COMP_WORDS[at]-}
        if [[ $last -gt 0 && -n $piece && $line != [[:blank:]]* && ($piece == [:=@]* || $previous == *[:=@]) ]]; then
            words[last]+=$piece
        else
            last=$((last + 1))
            words[last]=$piece
        fi
        ((at == COMP_CWORD)) && index=$last
        line=${line#*"$piece"}
        previous=$piece
    done

    # It replaces only what follows an open quote, or else the last break.
    word=${words[index]}
    piece=${COMP_WORDS[COMP_CWORD]-}
    if [[ $piece == [\"\']* ]]; then
        kept=${word%"$piece"}${piece:0:1}
    elif [[ -n $breaks ]]; then
        kept=${word%"${word##*["$breaks"]}"}
    fi
    # An `@` is a break too, but bash replaces it along with what follows.
    if [[ $piece != [\"\']* && $COMP_WORDBREAKS == *@* && ${word#"$kept"} == *@* ]]; then
        kept=${word%@*}
    fi

    COMPREPLY=()
    while IFS= read -r word; do
        [[ -n $word ]] || continue
        word=${word#"${kept//[\"\'\\]/}"}
        case $kept in
            *\') [[ $word == *\'* ]] && continue ;;
            *\") [[ $word == *[\"\$\`\\!]* ]] && continue ;;
            *) [[ -z $word ]] || printf -v word %q "$word" ;;
        esac
        [[ $word == \\\~/* ]] && word=${word:1}
        COMPREPLY+=("$word")
    done <<< "$(_CLAP_IFS=$'\n' _CLAP_COMPLETE_INDEX=$index JUST_COMPLETE=bash command @PROGRAM@ -- "${words[@]}" 2>/dev/null)"

    if [[ ${COMPREPLY[0]-} == *[=/] ]]; then
        compopt -o nospace 2>/dev/null
    elif type compopt > /dev/null 2>&1; then
        compopt +o nospace 2>/dev/null
    elif [[ ${#COMPREPLY[@]} -eq 1 && $kept != *[\"\'] ]]; then
        # Bash 3.2, which macOS has, cannot take `nospace` back.
        COMPREPLY[0]="${COMPREPLY[0]} "
    fi
    return 0
}

# `nosort` came with bash 4.4.
complete -o nospace -o bashdefault -o nosort -F _clap_complete_just @NAMES@ 2>/dev/null ||
    complete -o nospace -o bashdefault -F _clap_complete_just @NAMES@
