# Completion for @NAME@. To complete an alias of it too:  complete -F _@NAME@ acme

_@NAME@() {
    local name=${COMP_WORDS[0]} current=${2-${COMP_WORDS[COMP_CWORD]-}}
    local line paths word rest typed

    # Wrappers that call this function do not always set COMP_LINE.
    if [[ -n ${COMP_LINE-} ]]; then
        line=${COMP_LINE:0:${COMP_POINT:-${#COMP_LINE}}}
    else
        line="${COMP_WORDS[*]:0:COMP_CWORD} $current"
    fi

    # An alias is passed on as text, so that its flags count. It is never run.
    if [[ ${BASH_VERSINFO[0]} -ge 4 && -n ${BASH_ALIASES[$name]-} ]]; then
        line=${BASH_ALIASES[$name]}${line#*"$name"}
    fi

    # Bash replaces only what follows the last `:` or `=` of a word.
    typed=${line%"$current"}
    typed=${typed##*[[:space:]]}
    typed=${typed//[\"\'\\]/}

    COMPREPLY=()
    {
        IFS= read -r paths
        while IFS=$'\t' read -r word rest; do
            word=${word#"$typed"}
            case ${line%"$current"} in
                *\') [[ $word == *\'* ]] && continue ;;
                *\") [[ $word == *[\"\$\`\\!]* ]] && continue ;;
                *) printf -v word %q "$word" ;;
            esac
            COMPREPLY+=("$word")
        done
    } <<< "$(command @NAME@ --complete line "$line" 2>/dev/null)"

    if [[ ${#COMPREPLY[@]} -eq 1 && ${COMPREPLY[0]} == *= ]]; then
        compopt -o nospace 2>/dev/null
    elif [[ $paths == files ]]; then
        compopt -o default 2>/dev/null
    elif [[ $paths == directories ]]; then
        compopt -o plusdirs 2>/dev/null
    fi
    return 0
}

complete -F _@NAME@ @NAME@

# In just's place, define the function that start-up files written for just name.
if [[ @NAME@ == just ]] || [[ ${BASH_VERSINFO[0]} -ge 4 && ${BASH_ALIASES[just]-} == jr ]]; then
    _clap_complete_just() { _@NAME@ "$@"; }
    complete -F _@NAME@ just
fi
