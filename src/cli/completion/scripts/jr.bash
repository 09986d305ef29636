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

    if ! type compopt > /dev/null 2>&1; then
        rest=${line%"$current"}
        _@NAME@_without_compopt "$paths" "$current" "${rest##*[!\"\']}"
    elif [[ ${#COMPREPLY[@]} -eq 1 && ${COMPREPLY[0]} == *= ]]; then
        compopt -o nospace 2>/dev/null
    elif [[ $paths == files ]]; then
        compopt -o default 2>/dev/null
    elif [[ $paths == directories ]]; then
        compopt -o plusdirs 2>/dev/null
    fi
    return 0
}

# Bash 3.2, which macOS has, cannot change its options for one completion. It gets `nospace` and `default` for all,
# and this takes them back where they do not fit.
_@NAME@_without_compopt() {
    local paths=$1 current=$2 quote=$3 word

    if [[ ${#COMPREPLY[@]} -eq 0 ]]; then
        [[ $paths == none ]] && COMPREPLY=("$current")
        return
    fi
    if [[ $paths == directories && -z $quote && $current != [~\$]* ]]; then
        while IFS= read -r word; do
            [[ -n $word ]] && printf -v word %q "$word" && COMPREPLY+=("$word/")
        done <<< "$(compgen -d -- "$current")"
    fi
    # After an open quote, a space would land inside it.
    if [[ ${#COMPREPLY[@]} -eq 1 && -z $quote && ${COMPREPLY[0]} != *[=/] ]]; then
        COMPREPLY[0]="${COMPREPLY[0]} "
    fi
}

if type compopt > /dev/null 2>&1; then
    _@NAME@_register() { complete -F _@NAME@ "$1"; }
else
    _@NAME@_register() { complete -o nospace -o default -F _@NAME@ "$1"; }
fi
_@NAME@_register @NAME@

# In just's place, define the function that start-up files written for just name.
if [[ @NAME@ == just ]] || [[ ${BASH_VERSINFO[0]} -ge 4 && ${BASH_ALIASES[just]-} == jr ]]; then
    _clap_complete_just() { _@NAME@ "$@"; }
    _@NAME@_register just
fi
